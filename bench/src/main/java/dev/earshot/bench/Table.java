package dev.earshot.bench;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Prints a Markdown table, each row as soon as it is known. */
public final class Table {
  /** Prints the head. */
  public Table(Object... columns) {
    System.out.println();
    row(columns);
    System.out.println("|" + "---|".repeat(flatten(columns).size()));
  }

  /** Returns a cell with a number, which reads the same in every locale. */
  public static String cell(String format, double number) {
    return String.format(Locale.ROOT, format, number);
  }

  /** Prints a row. Here and in the head, a list stands for as many cells as it has elements. */
  public void row(Object... cells) {
    System.out.println("| " + String.join(" | ", flatten(cells)) + " |");
  }

  private static List<String> flatten(Object... cells) {
    return Stream.of(cells)
        .flatMap(cell -> cell instanceof List<?> list ? list.stream() : Stream.of(cell))
        .map(Object::toString)
        .toList();
  }
}
