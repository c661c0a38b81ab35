package dev.earshot.sim.trace;

import static javax.xml.stream.XMLStreamConstants.DTD;
import static javax.xml.stream.XMLStreamConstants.END_ELEMENT;
import static javax.xml.stream.XMLStreamConstants.START_ELEMENT;

import dev.earshot.Waypoint;
import dev.earshot.sim.mobility.Point;
import dev.earshot.sim.mobility.TangentPlane;
import dev.earshot.sim.mobility.Trajectory;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.time.Durations;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.io.StringReader;
import java.text.Normalizer;
import java.text.Normalizer.Form;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Reads the tracks of a GPX file. */
public final class GpxReader {
  private static final int MAX_NAME_LETTERS = 30;

  /** Only known tags count, since the first id of an edge list may look like a tag. */
  private static final Pattern MARKUP =
      Pattern.compile("(?i)\\s*+<([?!]|(\\w++:)?(gpx|kml|graphml|gexf|html)\\b|\\w++\\s++xmlns)");

  private static final Pattern BARE_OFFSET = Pattern.compile("(:[\\d.]++[-+]\\d\\d)(\\d\\d)$");

  /** The text is decoded already, and editors put blank lines before the declaration. */
  private static final Pattern DECLARATION = Pattern.compile("\\A(\\s*+)<\\?xml [^>\\r\\n]*+>");

  private record TrackPoint(Instant time, Point position) {}

  private static final class Track {
    final List<TrackPoint> timedPoints = new ArrayList<>();
    String name = "";
    int line;
    int points;
  }

  private final InputFile input;
  private final List<Track> tracks = new ArrayList<>();
  private @Nullable TangentPlane plane;

  private GpxReader(InputFile input) {
    this.input = input;
  }

  public static boolean recognises(String text) {
    return MARKUP.matcher(text).lookingAt();
  }

  static Map<String, Trajectory> read(InputFile input) throws IOException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
    GpxReader reader = new GpxReader(input);
    try {
      String text = DECLARATION.matcher(input.text).replaceFirst("$1");
      reader.parse(factory.createXMLStreamReader(new StringReader(text)));
    } catch (XMLStreamException e) {
      input.setLine(e.getLocation() == null ? 0 : e.getLocation().getLineNumber());
      String cause = String.valueOf(e.getMessage()).replaceFirst("(?s).*?Message: ", "");
      throw input.error("broken XML: " + Text.escape(cause));
    }
    return reader.trajectories();
  }

  private void parse(XMLStreamReader xml) throws XMLStreamException, IOException {
    List<String> path = new ArrayList<>();
    Track track = new Track();
    String latitude = "";
    String longitude = "";
    while (xml.hasNext()) {
      int event = xml.next();
      input.setLine(xml.getLocation().getLineNumber());
      if (event == DTD) {
        throw input.error("a document type is not allowed in GPX");
      } else if (event == END_ELEMENT) {
        path.remove(path.size() - 1);
      } else if (event == START_ELEMENT) {
        switch (enter(path, xml.getLocalName())) {
          case "gpx/trk" -> {
            track = new Track();
            track.line = input.line();
            add(track);
          }
          case "gpx/trk/name" -> track.name = text(xml, path);
          case "gpx/trk/trkseg/trkpt" -> {
            track.points++;
            latitude = attribute(xml, "lat");
            longitude = attribute(xml, "lon");
          }
          case "gpx/trk/trkseg/trkpt/time" -> addPoint(track, text(xml, path), latitude, longitude);
          default -> {}
        }
      }
    }
  }

  private void add(Track track) throws IOException {
    if (tracks.size() == Limits.NODES) {
      throw input.error("more tracks than the limit of " + Limits.NODES);
    }
    tracks.add(track);
  }

  /** Steps into an element, and returns its path. */
  private String enter(List<String> path, String element) throws IOException {
    path.add(element.substring(element.indexOf(':') + 1).toLowerCase(Locale.ROOT));
    if (!path.get(0).equals("gpx")) {
      throw input.error("expected GPX, but the XML is " + InputFile.quote(element));
    }
    if (path.size() > InputFile.MAX_DEPTH) {
      throw input.error("elements nest deeper than the limit of " + InputFile.MAX_DEPTH);
    }
    return path.size() > 5 ? "" : String.join("/", path);
  }

  private static String text(XMLStreamReader xml, List<String> path) throws XMLStreamException {
    path.remove(path.size() - 1);
    return xml.getElementText().strip();
  }

  private String attribute(XMLStreamReader xml, String name) throws IOException {
    for (int i = 0; i < xml.getAttributeCount(); i++) {
      if (xml.getAttributeLocalName(i).equalsIgnoreCase(name)) {
        return xml.getAttributeValue(i).strip().replace(',', '.');
      }
    }
    throw input.error("the track point has no " + name);
  }

  private void addPoint(Track track, String time, String latitude, String longitude)
      throws IOException {
    if (time.isEmpty()) {
      return;
    }
    try {
      Waypoint point =
          Waypoint.of(
              instant(time),
              input.number("latitude", latitude),
              input.number("longitude", longitude));
      if (plane == null) {
        plane = new TangentPlane(point.latitude(), point.longitude());
      }
      track.timedPoints.add(new TrackPoint(point.time(), plane.position(point)));
    } catch (IllegalArgumentException e) {
      throw input.error("bad track point. " + e.getMessage());
    }
  }

  /** GPX times are UTC unless they say otherwise. */
  private Instant instant(String text) throws IOException {
    try {
      String iso = BARE_OFFSET.matcher(text.replace(',', '.')).replaceFirst("$1:$2");
      TemporalAccessor time = DateTimeFormatter.ISO_DATE_TIME.parse(iso.replace(' ', 'T'));
      return time.isSupported(ChronoField.INSTANT_SECONDS)
          ? Instant.from(time)
          : LocalDateTime.from(time).toInstant(ZoneOffset.UTC);
    } catch (DateTimeException e) {
      throw input.error(
          "the time is " + InputFile.quote(text) + ", not one like 2026-01-31T14:05:00Z");
    }
  }

  private Map<String, Trajectory> trajectories() throws IOException {
    List<Track> usable = usableTracks();
    Instant zero =
        usable.stream()
            .map(track -> track.timedPoints.get(0).time())
            .min(Instant::compareTo)
            .orElseThrow();
    Map<String, Trajectory> nodes = new LinkedHashMap<>();
    for (Track track : usable) {
      input.setLine(track.line);
      Trajectory trajectory = new Trajectory();
      for (TrackPoint timed : track.timedPoints) {
        Duration time = Duration.between(zero, timed.time());
        if (time.toSeconds() > Durations.MAX_SECONDS) {
          throw input.error("the times are more than 100 years apart");
        }
        trajectory.add(time, timed.position());
      }
      nodes.put(input.ids.of(name(track, nodes)), trajectory);
    }
    return nodes;
  }

  /** Returns an id that is short enough in any script, and not taken. */
  private static String name(Track track, Map<String, Trajectory> taken) {
    int[] letters =
        Normalizer.normalize(track.name, Form.NFC).codePoints().limit(MAX_NAME_LETTERS).toArray();
    String name = new String(letters, 0, letters.length).strip();
    String id = name;
    for (int number = taken.size() + 1; id.isEmpty() || taken.containsKey(id); number++) {
      id = (name.isEmpty() ? "track" : name) + "-" + number;
    }
    return id;
  }

  private List<Track> usableTracks() throws IOException {
    List<Track> usable = new ArrayList<>();
    input.setLine(0);
    IOException refusal = input.error("the file has no track with points");
    for (Track track : tracks) {
      input.setLine(track.line);
      track.timedPoints.sort(Comparator.comparing(TrackPoint::time));
      String fault = track.points == 0 ? "the track has no points" : timeFault(track);
      if (!fault.isEmpty()) {
        input.warn("left out, because " + fault);
        refusal = track.points == 0 ? refusal : input.error(fault);
      } else {
        usable.add(track);
        if (track.timedPoints.size() < track.points) {
          input.warn(
              "left out points without a time: " + (track.points - track.timedPoints.size()));
        }
      }
    }
    if (usable.isEmpty()) {
      throw refusal;
    }
    return usable;
  }

  private static String timeFault(Track track) {
    if (track.timedPoints.isEmpty()) {
      return "the track has no usable times: none of its " + track.points + " points has one";
    }
    Instant first = track.timedPoints.get(0).time();
    Instant last = track.timedPoints.get(track.timedPoints.size() - 1).time();
    return track.points > 1 && Duration.between(first, last).toSeconds() < 1
        ? "the track has no usable times: those of its %s points all lie within a second of %s"
            .formatted(track.points, first)
        : "";
  }
}
