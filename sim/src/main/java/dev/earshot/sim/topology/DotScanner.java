package dev.earshot.sim.topology;

import dev.earshot.sim.text.InputFile;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts Graphviz's DOT into names and marks, and skips its comments. */
final class DotScanner {
  private static final Pattern TOKEN =
      Pattern.compile("(?<mark>->|--|[{}\\[\\];,=:])|-?[\\w.\\x{80}-\\x{10ffff}]++");

  private final InputFile input;
  private final String text;
  private final Matcher matcher;
  private int at;
  private int line = 1;
  private String token = "";
  private boolean isName;

  DotScanner(InputFile input) throws IOException {
    this.input = input;
    text = input.text;
    matcher = TOKEN.matcher(text);
    advance();
  }

  boolean isAtName() {
    return isName;
  }

  boolean isAtEnd() {
    return !isName && token.isEmpty();
  }

  /** Steps over the mark if it is next, and tells whether it was. */
  boolean skip(String mark) throws IOException {
    boolean found = !isName && token.equals(mark);
    if (found) {
      advance();
    }
    return found;
  }

  /** Takes a name, and has errors and links name its line. */
  String name() throws IOException {
    input.setLine(line);
    if (!isName) {
      throw input.error(
          isAtEnd()
              ? "the DOT graph is cut short"
              : "expected a name in the DOT graph, not " + InputFile.quote(token));
    }
    String name = token;
    advance();
    return name;
  }

  private void advance() throws IOException {
    skipBlanksAndComments();
    isName = at < text.length();
    if (!isName) {
      token = "";
    } else if (text.charAt(at) == '"') {
      token = quoted();
    } else if (matcher.region(at, text.length()).lookingAt()) {
      token = matcher.group();
      isName = matcher.group("mark") == null;
      at = matcher.end();
    } else {
      input.setLine(line);
      throw input.error(InputFile.quote("" + text.charAt(at)) + " is not read in a DOT graph");
    }
  }

  private String quoted() throws IOException {
    int end = at + 1;
    while (end < text.length() && text.charAt(end) != '"') {
      end += text.charAt(end) == '\\' ? 2 : 1;
    }
    if (end >= text.length()) {
      input.setLine(line);
      throw input.error("a quote opens and never closes");
    }
    String name = text.substring(at + 1, end).replace("\\\"", "\"").strip();
    moveTo(end + 1);
    return name;
  }

  private void skipBlanksAndComments() {
    while (at < text.length()) {
      if (text.startsWith("//", at) || text.startsWith("#", at)) {
        movePast("\n");
      } else if (text.startsWith("/*", at)) {
        movePast("*/");
      } else if (Character.isWhitespace(text.charAt(at))) {
        moveTo(at + 1);
      } else {
        return;
      }
    }
  }

  private void movePast(String end) {
    int found = text.indexOf(end, at);
    moveTo(found < 0 ? text.length() : found + end.length());
  }

  private void moveTo(int end) {
    for (; at < end; at++) {
      line += text.charAt(at) == '\n' ? 1 : 0;
    }
  }
}
