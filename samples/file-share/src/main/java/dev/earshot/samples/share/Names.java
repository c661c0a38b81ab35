package dev.earshot.samples.share;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** Makes names from other nodes harmless, for a terminal and for the file system. */
final class Names {
  /** Control characters, line breaks and changes of the writing direction. */
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\x{2028}-\\x{202e}\\x{2066}-\\x{2069}]");

  private static final Pattern DEVICE =
      Pattern.compile("(?i)(con|conin\\$|conout\\$|prn|aux|nul|(com|lpt)[\\d¹²³]) *(\\..*)?");
  private static final int MAX_BYTES = 255;
  private static final int MAX_EXTENSION = 16;

  private Names() {}

  static String printable(String text) {
    return UNPRINTABLE.matcher(text).replaceAll("?");
  }

  static String withoutFolders(String name) {
    return name.substring(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
  }

  /**
   * Returns a path right in the folder that is legal on every system, and is neither hidden nor
   * like an option. From 2 on, the number of the copy goes before the extension.
   */
  static Path inside(Path folder, String name, int copy) {
    String safe =
        printable(withoutFolders(name))
            .replaceAll("[<>:\"|?*]", "_")
            .replaceAll("^[-. ]+|[. ]+$", "");
    if (safe.isEmpty() || DEVICE.matcher(safe).matches() || Partial.isPartial(safe)) {
      safe = "file" + (safe.isEmpty() ? "" : "-" + safe);
    }
    int dot = safe.lastIndexOf('.');
    int cut = dot < 0 || safe.length() - dot > MAX_EXTENSION ? safe.length() : dot;
    String stem = safe.substring(0, cut);
    String end = (copy > 1 ? " (" + copy + ")" : "") + safe.substring(cut);
    while ((stem + end).getBytes(UTF_8).length > MAX_BYTES) {
      stem = stem.substring(0, stem.offsetByCodePoints(stem.length(), -1));
    }
    try {
      return folder.resolve(stem + end);
    } catch (InvalidPathException localeIsNotUtf8) {
      String bytes = HexFormat.of().withPrefix("%").formatHex((stem + end).getBytes(UTF_8));
      return folder.resolve(Path.of(URI.create("file:///" + bytes)).getFileName());
    }
  }

  /** Spells a path also under {@code LANG=C}, where only its URI keeps what is not ASCII. */
  static String spell(Path path) {
    return path.toString().indexOf(0xfffd) < 0 ? path.toString() : path.toUri().getPath();
  }

  static String files(int count, long bytes) {
    return "%d file%s (%s)".formatted(count, count == 1 ? "" : "s", size(bytes));
  }

  /** Returns a size as people say it. */
  static String size(long bytes) {
    int power = 0;
    double value = bytes;
    for (; value >= 999.95; value /= 1000) {
      power++;
    }
    return power == 0 ? bytes + " B" : "%.1f %cB".formatted(value, " kMGTPE".charAt(power));
  }
}
