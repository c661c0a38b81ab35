package dev.earshot.cli.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads lines, and the JSON in each as maps, lists, strings, booleans and {@code BigDecimal}. */
final class Input {
  static final int MAX_LINE_BYTES = 1 << 20;

  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(32).build())
          .build();

  private final InputStream in;
  private final byte[] buffer = new byte[1 << 16];
  private int position;
  private int limit;

  Input(InputStream in) {
    this.in = in;
  }

  /** Returns null at the end. Of a line that is too long it keeps only enough to show that. */
  byte @Nullable [] readLine() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    while (true) {
      if (position == limit) {
        position = 0;
        limit = Math.max(0, in.read(buffer));
        if (limit == 0) {
          return line.size() == 0 ? null : line.toByteArray();
        }
      }
      int start = position;
      while (position < limit && buffer[position] != '\n') {
        position++;
      }
      line.write(buffer, start, Math.min(position - start, MAX_LINE_BYTES + 1 - line.size()));
      if (position < limit) {
        position++;
        return line.toByteArray();
      }
    }
  }

  static boolean isBlank(byte[] line) {
    return line.length <= MAX_LINE_BYTES && new String(line, UTF_8).isBlank();
  }

  /** Throws an {@link RpcError} unless the line is one JSON value. */
  static @Nullable Object parse(byte[] line) {
    if (line.length > MAX_LINE_BYTES) {
      throw new RpcError(RpcError.PARSE, "The line has more than " + MAX_LINE_BYTES + " bytes");
    }
    try (JsonParser json =
        FACTORY.createParser(UTF_8.newDecoder().decode(ByteBuffer.wrap(line)).toString())) {
      json.nextToken();
      Object value = read(json);
      if (json.nextToken() != null) {
        throw new RpcError(RpcError.PARSE, "The line has more than one JSON value");
      }
      return value;
    } catch (JsonProcessingException e) {
      throw new RpcError(RpcError.PARSE, "The line is no JSON: " + e.getOriginalMessage());
    } catch (NumberFormatException e) {
      throw new RpcError(RpcError.PARSE, "The line has a number that is out of range");
    } catch (IOException e) {
      throw new RpcError(RpcError.PARSE, "The line is no UTF-8");
    }
  }

  private static @Nullable Object read(JsonParser json) throws IOException {
    switch (json.currentToken()) {
      case START_OBJECT -> {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        while (json.nextToken() != JsonToken.END_OBJECT) {
          String name = json.currentName();
          json.nextToken();
          fields.put(name, read(json));
        }
        return fields;
      }
      case START_ARRAY -> {
        List<@Nullable Object> items = new ArrayList<>();
        while (json.nextToken() != JsonToken.END_ARRAY) {
          items.add(read(json));
        }
        return items;
      }
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> {
        return json.getDecimalValue();
      }
      case VALUE_TRUE, VALUE_FALSE -> {
        return json.getBooleanValue();
      }
      default -> {
        return json.getValueAsString();
      }
    }
  }
}
