package dev.earshot.sim.trace;

import dev.earshot.Waypoint;
import dev.earshot.sim.mobility.Point;
import dev.earshot.sim.mobility.TangentPlane;
import dev.earshot.sim.mobility.Trajectory;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.XmlInput;
import dev.earshot.sim.time.Durations;
import dev.earshot.spi.Limits;
import java.io.IOException;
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
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** Reads the tracks of a GPX file. */
final class GpxReader {
  private static final int MAX_NAME_LETTERS = 30;

  private static final Pattern BARE_OFFSET = Pattern.compile("(:[\\d.]++[-+]\\d\\d)(\\d\\d)$");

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
  private Track current = new Track();
  private String pointsLatitude = "";
  private String pointsLongitude = "";

  private GpxReader(InputFile input) {
    this.input = input;
  }

  static Map<String, Trajectory> read(InputFile input) throws IOException {
    GpxReader reader = new GpxReader(input);
    XmlInput.read(input, "GPX", reader::onStart);
    return reader.trajectories();
  }

  private void onStart(XmlInput xml, List<String> path) throws XMLStreamException, IOException {
    switch (path.size() > 5 ? "" : String.join("/", path)) {
      case "gpx/trk" -> {
        current = new Track();
        current.line = input.line();
        add(current);
      }
      case "gpx/trk/name" -> current.name = xml.text();
      case "gpx/trk/trkseg/trkpt" -> {
        current.points++;
        pointsLatitude = attribute(xml, "lat");
        pointsLongitude = attribute(xml, "lon");
      }
      case "gpx/trk/trkseg/trkpt/time" ->
          addPoint(current, xml.text(), pointsLatitude, pointsLongitude);
      default -> {}
    }
  }

  private void add(Track track) throws IOException {
    if (tracks.size() == Limits.NODES) {
      throw input.error("more tracks than the limit of " + Limits.NODES);
    }
    tracks.add(track);
  }

  private String attribute(XmlInput xml, String name) throws IOException {
    String value = xml.attribute(name);
    if (value != null) {
      return value.replace(',', '.');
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
