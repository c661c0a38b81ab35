package dev.earshot.sim.text;

import static javax.xml.stream.XMLStreamConstants.DTD;
import static javax.xml.stream.XMLStreamConstants.END_ELEMENT;
import static javax.xml.stream.XMLStreamConstants.START_ELEMENT;

import dev.earshot.spi.Text;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** A file's XML, read element by element. A document type is refused, so no entity is resolved. */
public final class XmlInput {
  /** Takes the names of the open elements, in lower case and from the root on. */
  public interface Visitor {
    void onStart(XmlInput xml, List<String> path) throws IOException, XMLStreamException;

    default void onEnd(List<String> path) throws IOException {}
  }

  /** Only known tags count, since the first id of an edge list may look like a tag. */
  private static final Pattern MARKUP =
      Pattern.compile(
          "(?i)\\s*+<([?!]|(\\w++:)?(gpx|kml|graphml|gexf|html)\\b|[\\w-]++\\s++xmlns)");

  private static final Pattern TAG = Pattern.compile("<(!--|(?:\\w++:)?+([\\w-]++))");

  /** The text is decoded already, and editors put blank lines before the declaration. */
  private static final Pattern DECLARATION = Pattern.compile("\\A(\\s*+)<\\?xml [^>\\r\\n]*+>");

  private final XMLStreamReader xml;
  private final List<String> path = new ArrayList<>();

  private XmlInput(XMLStreamReader xml) {
    this.xml = xml;
  }

  /** Returns the name of the root in lower case, or null if the text is not XML. */
  public static @Nullable String rootOf(String text) {
    if (!MARKUP.matcher(text).lookingAt()) {
      return null;
    }
    Matcher tag = TAG.matcher(text);
    for (int at = 0; at >= 0 && tag.find(at); at = text.indexOf("-->", tag.end())) {
      if (tag.group(2) != null) {
        return tag.group(2).toLowerCase(Locale.ROOT);
      }
    }
    return "";
  }

  /** Reads a file of the format whose root has that name. */
  public static void read(InputFile input, String format, Visitor visitor) throws IOException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
    try {
      String text = DECLARATION.matcher(input.text).replaceFirst("$1");
      new XmlInput(factory.createXMLStreamReader(new StringReader(text)))
          .walk(input, format, visitor);
    } catch (XMLStreamException e) {
      input.setLine(e.getLocation() == null ? 0 : e.getLocation().getLineNumber());
      String cause = String.valueOf(e.getMessage()).replaceFirst("(?s).*?Message: ", "");
      throw input.error("broken XML: " + Text.escape(cause));
    }
  }

  private void walk(InputFile input, String format, Visitor visitor)
      throws XMLStreamException, IOException {
    while (xml.hasNext()) {
      int event = xml.next();
      input.setLine(xml.getLocation().getLineNumber());
      if (event == DTD) {
        throw input.error("a document type is not allowed in " + format);
      } else if (event == END_ELEMENT) {
        visitor.onEnd(path);
        path.remove(path.size() - 1);
      } else if (event == START_ELEMENT) {
        String element = xml.getLocalName();
        path.add(element.substring(element.indexOf(':') + 1).toLowerCase(Locale.ROOT));
        if (!path.get(0).equalsIgnoreCase(format)) {
          throw input.error("expected " + format + ", but the XML is " + InputFile.quote(element));
        }
        if (path.size() > InputFile.MAX_DEPTH) {
          throw input.error("elements nest deeper than the limit of " + InputFile.MAX_DEPTH);
        }
        visitor.onStart(this, path);
      }
    }
  }

  /** Returns the text of the element at hand, which must hold no other. Its end is not visited. */
  public String text() throws XMLStreamException {
    path.remove(path.size() - 1);
    return xml.getElementText().strip();
  }

  /** Returns an attribute of the element at hand, whatever the case of its name. */
  public @Nullable String attribute(String name) {
    for (int i = 0; i < xml.getAttributeCount(); i++) {
      if (xml.getAttributeLocalName(i).equalsIgnoreCase(name)) {
        return xml.getAttributeValue(i).strip();
      }
    }
    return null;
  }
}
