package dev.earshot.core.config;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.spi.KeyText;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * A text file with one entry a line, in UTF-8 or, after a byte order mark, UTF-16. Blank lines and
 * those that begin with # are skipped. No error shows a line, since it may be a secret.
 *
 * @param setting the setting that names the file
 */
public record KeyFile(String setting, Path path) {
  private static final int MAX_BYTES = 4 << 20;

  /** Returns a setting that takes the path of such a file, or none. */
  public static Setting<Optional<KeyFile>> setting(String key) {
    return Setting.of(
        key,
        Settings.NONE,
        Settings.unlessNone(
            text -> {
              try {
                if (!text.isEmpty() && !KeyText.resembles(text)) {
                  return new KeyFile(key, Path.of(text));
                }
              } catch (InvalidPathException e) {
                // Refused below.
              }
              throw new IllegalArgumentException("expected the path of a file");
            }));
  }

  /** Returns what the parser makes of each entry, or throws with the file, line and cause. */
  public <T> List<T> read(Function<String, T> parser) {
    List<String> lines = text().lines().map(String::strip).toList();
    List<T> entries = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      if (!lines.get(i).isEmpty() && !lines.get(i).startsWith("#")) {
        try {
          entries.add(parser.apply(lines.get(i)));
        } catch (IllegalArgumentException e) {
          throw refusal("line " + (i + 1) + ": " + e.getMessage());
        }
      }
    }
    return entries;
  }

  public IllegalArgumentException refusal(String cause) {
    return new IllegalArgumentException(
        "Bad %s %s: %s.".formatted(setting, Text.quote(path.toString()), cause));
  }

  private String text() {
    try (InputStream in = Files.newInputStream(path)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw refusal("it is larger than 4 MiB");
      }
      boolean wide = bytes.length > 0 && (bytes[0] & 0xfe) == 0xfe;
      String text = (wide ? UTF_16 : UTF_8).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      if (text.indexOf(0) >= 0) {
        throw new CharacterCodingException();
      }
      return text.replace("\uFEFF", "");
    } catch (NoSuchFileException e) {
      throw refusal("there is no such file");
    } catch (AccessDeniedException e) {
      throw refusal("this user may not read it");
    } catch (CharacterCodingException e) {
      throw refusal("it is not text in UTF-8");
    } catch (IOException e) {
      throw refusal(Text.escape(String.valueOf(e.getMessage())));
    }
  }
}
