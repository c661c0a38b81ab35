package dev.earshot.integration.manual;

import java.net.URI;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.SimpleJavaFileObject;

/**
 * A block of Java from a page, as a source file.
 *
 * <p>A block that begins with an import is a whole file. Any other becomes the body of a method,
 * with the usual imports and the fields {@code node} and {@code sim}. A comment on the line above
 * its fence may say more: {@code given: MEMBERS} declares what else it uses, and {@code runs} has
 * it run, which suits a block that needs nothing but the simulator.
 */
final class Example extends SimpleJavaFileObject {
  private static final Pattern PUBLIC_CLASS =
      Pattern.compile("(?m)^public (?:final )?class (\\w+)");
  private static final String IMPORTS =
      """
      import static java.nio.charset.StandardCharsets.UTF_8;
      import static org.junit.jupiter.api.Assertions.*;
      import dev.earshot.*; import dev.earshot.sim.*; import dev.earshot.spi.*;
      import dev.earshot.services.*; import dev.earshot.streams.*; import dev.earshot.dnssd.*;
      import io.micrometer.core.instrument.MeterRegistry; import io.vertx.core.Vertx;
      import java.io.*; import java.net.*; import java.nio.*; import java.nio.file.*;
      import java.time.*; import java.util.*; import java.util.concurrent.*;
      import java.util.concurrent.atomic.*; import java.util.function.*;
      """
          .replace('\n', ' ');

  final String className;
  final boolean runs;
  private final Page page;
  private final Page.Part block;
  private final String source;

  private Example(Page page, Page.Part block, String className, String source) {
    super(URI.create("page:/" + className + ".java"), Kind.SOURCE);
    this.page = page;
    this.block = block;
    this.className = className;
    this.source = source;
    this.runs = page.noteAbove(block).equals("runs");
  }

  /** All that is added stands on the block's first line, so that the lines keep their numbers. */
  static Example of(Page page, Page.Part block) {
    String name = page.place(block.line()).replaceAll("\\W", "_");
    if (block.text().startsWith("import ")) {
      Matcher declared = PUBLIC_CLASS.matcher(block.text());
      return new Example(page, block, declared.find() ? declared.group(1) : name, block.text());
    }
    String note = page.noteAbove(block);
    String given = note.startsWith("given:") ? note.substring("given:".length()) : "";
    String source =
        "%s public class %s { Earshot node; Simulation sim; %s public void run() throws Exception {%s\n}}";
    return new Example(page, block, name, source.formatted(IMPORTS, name, given, block.text()));
  }

  /** Returns the page and the line there, for a line of the source. */
  String place(long line) {
    return page.place(block.line() + line - 1);
  }

  @Override
  public CharSequence getCharContent(boolean ignoreEncodingErrors) {
    return source;
  }
}
