package dev.earshot.spi;

/** Shows text from users or the network on one line, so that it cannot pose as other output. */
@Experimental
public final class Text {
  private Text() {}

  /** Returns the text in double quotes, escaped. */
  public static String quote(String text) {
    return '"' + escape(text).replace("\"", "\\\"") + '"';
  }

  /** Returns the text with control characters, line breaks and direction overrides spelled out. */
  public static String escape(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isISOControl(c)
          || (c >= 0x2028 && c <= 0x202e)
          || (c >= 0x2066 && c <= 0x2069)) {
        out.append("\\u%04x".formatted((int) c));
      } else {
        out.append(c);
      }
    }
    return out.toString();
  }
}
