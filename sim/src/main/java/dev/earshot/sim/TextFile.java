package dev.earshot.sim;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Reads a user's text file: gzipped or not, in UTF-8, UTF-16 or Windows-1252, told by content. */
final class TextFile {
  private static final int MAX_MIB = 64;

  private TextFile() {}

  /** Returns the whole text, without a byte order mark. Errors name the file and the cause. */
  static String read(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException(file + ": is a folder, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = readAll(in, file);
      if (startsWith(bytes, 0x1f, 0x8b)) {
        bytes = readAll(new GZIPInputStream(new ByteArrayInputStream(bytes)), file);
      }
      String text = decode(bytes);
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (NoSuchFileException e) {
      throw new IOException(file + ": no such file", e);
    } catch (ZipException | EOFException e) {
      throw new IOException(file + ": the gzip data is damaged or cut short", e);
    }
  }

  private static byte[] readAll(InputStream in, Path file) throws IOException {
    byte[] bytes = in.readNBytes(MAX_MIB << 20);
    if (in.read() >= 0) {
      throw new IOException(file + ": holds more than the limit of " + MAX_MIB + " MiB of text");
    }
    return bytes;
  }

  private static String decode(byte[] bytes) {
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

  private static boolean startsWith(byte[] bytes, int first, int second) {
    return bytes.length > 1 && bytes[0] == (byte) first && bytes[1] == (byte) second;
  }
}
