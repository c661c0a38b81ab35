package dev.earshot.integration.manual;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A Markdown page of the project, parted into prose and fenced code. */
final class Page {
  static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();

  /** A line of prose, or a whole block of code with the number of its first line. */
  record Part(int line, String text) {}

  final Path path;
  final List<Part> prose = new ArrayList<>();
  final List<Part> java = new ArrayList<>();

  Page(Path path, String text) {
    this.path = path;
    List<String> lines = text.lines().toList();
    int fence = -1;
    for (int i = 0; i < lines.size(); i++) {
      boolean isFence = lines.get(i).strip().startsWith("```");
      if (isFence && fence >= 0 && lines.get(fence).strip().equals("```java")) {
        java.add(new Part(fence + 2, String.join("\n", lines.subList(fence + 1, i))));
      }
      if (isFence) {
        fence = fence < 0 ? i : -1;
      } else if (fence < 0) {
        prose.add(new Part(i + 1, lines.get(i)));
      }
    }
  }

  static Page read(Path path) {
    try {
      return new Page(path, Files.readString(path));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the pages at the root and up to two folders below it. */
  static List<Page> all() throws IOException {
    try (Stream<Path> files = Files.walk(ROOT, 3)) {
      return files
          .filter(file -> file.toString().endsWith(".md"))
          .filter(file -> !ROOT.relativize(file).toString().contains("target"))
          .sorted()
          .map(Page::read)
          .toList();
    }
  }

  /** Returns the cells of every row of the tables whose first column has this title. */
  List<List<String>> rowsUnder(String title) {
    List<List<String>> rows = new ArrayList<>();
    boolean inside = false;
    for (Part part : prose) {
      String line = part.text();
      if (!line.startsWith("|") || line.startsWith("| " + title + " |")) {
        inside = line.startsWith("|");
      } else if (inside && !line.startsWith("|-")) {
        rows.add(Stream.of(line.substring(1).split("\\|")).map(String::strip).toList());
      }
    }
    return rows;
  }

  /** Returns the fragment that leads to each heading. */
  List<String> anchors() {
    return prose.stream()
        .map(Part::text)
        .filter(line -> line.matches("#+ .*"))
        .map(line -> line.replaceFirst("#+ ", "").toLowerCase(Locale.ROOT))
        .map(title -> title.replaceAll("[^\\p{L}\\p{N} _-]", "").replace(' ', '-'))
        .toList();
  }

  /** Returns the HTML comment on the line above a block's fence, or the empty text. */
  String noteAbove(Part block) {
    return prose.stream()
        .filter(part -> part.line() == block.line() - 2 && part.text().strip().startsWith("<!--"))
        .map(part -> part.text().replaceAll("<!--|-->", "").strip())
        .findAny()
        .orElse("");
  }

  String place(long line) {
    return ROOT.relativize(path) + ":" + line;
  }
}
