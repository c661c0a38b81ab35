package dev.earshot.sim.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.spi.Text;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Reads a user's text file: gzipped or not, in UTF-8, UTF-16 or Windows-1252, told by content. */
final class TextFile {
  private static final int MAX_MIB = 64;
  private static final int MAX_GZIP_LAYERS = 2;

  /** By their first bytes, in hexadecimal. */
  private static final Map<String, String> BINARY_KINDS =
      Map.of(
          "425a683.3141", "packed with bzip2; unpack it",
          "fd377a585a00", "packed with xz; unpack it",
          "28b52ffd", "packed with Zstandard; unpack it",
          "377abcaf271c", "a 7z archive; unpack it",
          "d0cf11e0", "an Excel workbook or the like; save it as CSV",
          "53514c6974652066", "an SQLite database; export a table as CSV",
          "255044462d", "a PDF document, which is not read",
          "d4c3b2a1|a1b2c3d4|0a0d0d0a..000000", "a packet capture, which is not read");

  /** What a terminal's colours leave in text that was saved from it. */
  private static final Pattern COLOUR = Pattern.compile("\\e(\\[[\\d;:]{0,40}+[mK]|\\(B)");

  private TextFile() {}

  /**
   * Returns the whole text, with plain spaces, line feeds between its lines, no colour codes and no
   * byte order mark. Errors name the file and the cause.
   */
  static String read(Path file) throws IOException {
    try {
      return withoutColours(decode(unpack(file)))
          .replace("\uFEFF", "")
          .replace("\u001a", "")
          .replace('\u00a0', ' ')
          .replace('\u202f', ' ')
          .replace("\r\r\n", "\n")
          .replace("\r\n", "\n")
          .replace('\r', '\n');
    } catch (IOException e) {
      throw new IOException(Text.escape(file + ": " + causeOf(e)), e);
    }
  }

  private static String withoutColours(String text) {
    return text.indexOf('\u001b') < 0 ? text : COLOUR.matcher(text).replaceAll("");
  }

  private static String causeOf(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file";
    }
    if (e instanceof AccessDeniedException) {
      return "no permission to read it";
    }
    if (e instanceof ZipException || e instanceof EOFException) {
      return "the gzip data is damaged or cut short";
    }
    return String.valueOf(e instanceof FileSystemException f ? f.getReason() : e.getMessage());
  }

  private static byte[] unpack(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException("is a folder, not a file");
    }
    byte[] bytes = readAll(Files.newInputStream(file));
    for (int layers = 0; startsWith(bytes, 0x1f, 0x8b); layers++) {
      if (layers == MAX_GZIP_LAYERS) {
        throw new IOException("is gzipped more often than the limit of " + layers + " times");
      }
      try {
        bytes = readAll(new GZIPInputStream(new ByteArrayInputStream(bytes)));
      } catch (StackOverflowError e) {
        // The JDK recurses once for each empty member.
        throw new IOException("the gzip data has thousands of empty parts", e);
      }
    }
    if (startsWith(bytes, 'P', 'K', 3, 4)) {
      throw new IOException("is a zip archive or a workbook; unpack it, or save it as CSV");
    }
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 8));
    for (Map.Entry<String, String> kind : BINARY_KINDS.entrySet()) {
      if (start.matches("(" + kind.getKey() + ").*")) {
        throw new IOException("is " + kind.getValue());
      }
    }
    return bytes;
  }

  private static byte[] readAll(InputStream stream) throws IOException {
    try (InputStream in = stream) {
      byte[] bytes = in.readNBytes(MAX_MIB << 20);
      if (in.read() >= 0) {
        throw new IOException("holds more than the limit of " + MAX_MIB + " MiB of text");
      }
      return bytes;
    }
  }

  private static String decode(byte[] bytes) {
    if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
      return new String(bytes, Charset.forName("UTF-32"));
    }
    if (startsWith(bytes, 0xfe, 0xff) || (bytes.length > 1 && bytes[0] == 0)) {
      return new String(bytes, UTF_16BE);
    }
    if (startsWith(bytes, 0xff, 0xfe) || (bytes.length > 1 && bytes[1] == 0)) {
      return new String(bytes, UTF_16LE);
    }
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }

  private static boolean startsWith(byte[] bytes, int... start) {
    return bytes.length >= start.length
        && IntStream.range(0, start.length).allMatch(i -> bytes[i] == (byte) start[i]);
  }
}
