package dev.earshot.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** An SVG picture with a white background and a heading. Later elements lie on top. */
public final class Svg {
  private final StringBuilder elements = new StringBuilder();

  public Svg(int width, int height, String title, int titleX, int titleY) {
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d'"
            + " font-family='sans-serif' font-size='12'>",
        width, height);
    add("<title>%s</title>", escape(title));
    add("<rect width='100%%' height='100%%' fill='white'/>");
    text(titleX, titleY, "font-size='15' font-weight='bold'", title);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Its annotation is not on the class path.
  public void add(String format, Object... values) {
    elements.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  public void text(double x, double y, String attributes, String text) {
    add("<text x='%.1f' y='%.1f' %s>%s</text>", x, y, attributes, escape(text));
  }

  /** Draws a vertical grid line with a label below it. */
  public void tick(double x, int top, int bottom, String label) {
    add("<path d='M%.1f %dV%d' stroke='#ddd'/>", x, top, bottom);
    text(x, bottom + 18, "text-anchor='middle'", label);
  }

  public void write(Path file) throws IOException {
    Files.writeString(file, elements + "</svg>\n");
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;");
  }
}
