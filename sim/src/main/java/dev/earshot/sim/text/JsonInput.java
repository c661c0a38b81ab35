package dev.earshot.sim.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** A file's JSON, read piece by piece. Errors name the line. */
public final class JsonInput {
  /** Reads the value at hand. */
  public interface Step {
    void take() throws IOException;
  }

  /** Reads a field that holds a list or an object, and tells whether it did. */
  public interface Nested {
    boolean read(String name) throws IOException;
  }

  private static final int MAX_FIELDS = 100_000;
  private static final Pattern START =
      Pattern.compile(
          "\\s*+(//.*+\\s*+){0,20}+(\\{\\s*+([\"'}/]|\\w++\\s*+:|$)|\\[\\s*+[\\[\\]{\"]|/\\*)");

  /** One line of JSON above a table's headings, as K7 traces have. */
  static final Pattern TITLE =
      Pattern.compile(
          "\\A\\s*+\\{(?!.*\"(?:links|edges)\"\\s*+:\\s*+\\[).*\\} *+(?=\\n\\s*+[\\p{L}\\d#].*+\\n\\s*+\\S)");

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(InputFile.MAX_DEPTH).build())
          .build();

  private final InputFile input;
  private final JsonParser parser;

  public JsonInput(InputFile input) throws IOException {
    this.input = input;
    parser = JSON.createParser(input.text);
  }

  public static boolean recognises(String text) {
    return START.matcher(text).lookingAt() && !TITLE.matcher(text).lookingAt();
  }

  /** Takes each value at the top, of which some programs write one on each line. */
  public void forEachRoot(Step root) throws IOException {
    try (parser) {
      while (parser.nextToken() != null) {
        root.take();
      }
    } catch (JsonProcessingException e) {
      String cause = Text.escape(e.getOriginalMessage().replaceAll("\\[Source: [^;]*; ", "["));
      throw error(
          e instanceof StreamConstraintsException
              ? "the JSON is past a limit: " + cause.replaceFirst(", from `[^`]*`", "")
              : "this is not JSON: " + cause);
    }
  }

  public boolean isAtList() {
    return parser.currentToken() == JsonToken.START_ARRAY;
  }

  public boolean isAtObject() {
    return parser.currentToken() == JsonToken.START_OBJECT;
  }

  /** Returns the scalar at hand, or an empty text after skipping anything else. */
  public String text() throws IOException {
    JsonToken token = parser.currentToken();
    parser.skipChildren();
    return token.isScalarValue() && token != JsonToken.VALUE_NULL ? parser.getText().strip() : "";
  }

  /**
   * Returns the object's scalars by their {@link Headings#plain plain names}, and has errors name
   * its first line.
   */
  public Map<String, String> object(Nested nested) throws IOException {
    return object(nested, name -> false);
  }

  /** Does the same, but keeps some fields also where they are null or empty, as an empty text. */
  public Map<String, String> object(Nested nested, Predicate<String> isKeptEmpty)
      throws IOException {
    if (!isAtObject()) {
      throw error("expected an object, {...}");
    }
    int line = line();
    Map<String, String> fields = new LinkedHashMap<>();
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = Headings.plain(parser.currentName());
      if (parser.nextToken() == JsonToken.VALUE_NULL || !nested.read(name)) {
        String value = text();
        if (!value.isEmpty() || isKeptEmpty.test(name)) {
          fields.put(name, value);
        }
      }
      if (fields.size() > MAX_FIELDS) {
        throw error("the object has more fields than the limit of " + MAX_FIELDS);
      }
    }
    input.setLine(line);
    return fields;
  }

  /** Takes each item of the list at hand, and returns true for the sake of {@link Nested}. */
  public boolean list(String name, Step item) throws IOException {
    if (!isAtList()) {
      throw error("\"" + name + "\" is not a list, [...]");
    }
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      item.take();
    }
    return true;
  }

  private int line() {
    return parser.currentLocation().getLineNr();
  }

  private IOException error(String cause) {
    input.setLine(line());
    return input.error(cause);
  }
}
