package dev.earshot.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import dev.earshot.Waypoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MovementTraceTest {
  private static final String NS2 =
      """
      # The second move cuts the first short, and the lines are out of order.
      set god_ [God instance]
      $ns_ at 15.0 "$node_(0) setdest 20.5 30 3"
      $node_(0) set X_ 0.5
      $node_(0) set Y_ 0.0
      $node_(0) set Z_ 9.0
      $ns_ at 5.0 "$node_(0) setdest 100.5 0 2.0" ;# east
      # $ns_ at 6.0 "$node_(0) setdest 0 0 50"
      $god_ set-dist 0 1 1
      $ns_ at 7.0 "$god_ set-dist 0 1 2"
      $node_(1) set X_ 7
      $node_(1) set Y_ 8
      $ns_ at 9 "$node_(1) setdest 50 50 0"
      """;

  @TempDir Path folder;

  private MovementTrace read(String text) throws IOException {
    return MovementTrace.read(Files.write(folder.resolve("trace"), text.getBytes(UTF_8)));
  }

  private static void assertAt(MovementTrace trace, String id, int second, double x, double y) {
    assertThat(trace.movementOf(id).at(ofSeconds(second)).distanceTo(Position.of(x, y)))
        .as("%s at second %s", id, second)
        .isLessThan(0.01);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        NS2,
        "5 0.5 0 15 20.5 0 25 20.5 30\n0 7 8\n",
        "Scenario one\r\n\r\n5;0,5;0;15;20,5;0;25;20,5;30\r\n0;7;8;;;;;;\r\n",
        "5 0,5 0 1.5E1 20,5 0 25 20,5 30\n0 7 8\n",
        "#3D\n5 0.5 0 9 15 20.5 0 9 25 20.5 30 9\n0 7 8 0\n"
      })
  void readsTheSameMovementInEachForm(String text) throws IOException {
    MovementTrace trace = read(text);

    assertThat(trace.nodes()).containsExactly("0", "1");
    assertThat(trace.duration()).isEqualTo(ofSeconds(25));
    assertThat(trace.turnsOf("0")).endsWith(ofSeconds(5), ofSeconds(15), ofSeconds(25));
    assertAt(trace, "0", 0, 0.5, 0);
    assertAt(trace, "0", 10, 10.5, 0);
    assertAt(trace, "0", 20, 20.5, 15);
    assertAt(trace, "0", 99, 20.5, 30);
    assertAt(trace, "1", 20, 7, 8);
  }

  @Test
  void ns2NodesJumpAndMoveAtAbsurdSpeeds() throws IOException {
    MovementTrace trace =
        read(
            NS2
                + """
                $ns_ at 30 "$node_(1) set X_ 100"
                $ns_ at 30 "$node_(1) set Y_ 200"
                $ns_ at 30 "$node_(1) setdest 100 300 10"
                $ns_ at 50 "$node_(1) setdest 0 0 1e300"
                $ns_ at 60 "$node_(1) setdest 9 9 1e-300"
                """);

    assertAt(trace, "1", 29, 7, 8);
    assertAt(trace, "1", 35, 100, 250);
    assertAt(trace, "1", 51, 0, 0);
    assertAt(trace, "1", 9_999, 0, 0);
  }

  @Test
  void readsGpxAcrossTheDateLine() throws IOException {
    MovementTrace trace =
        read(
            """

            <?xml version="1.0" encoding="UTF-16"?>
            <gpx xmlns="http://www.topografix.com/GPX/1/1">
              <wpt lat="1" lon="1"><time>2001-01-01T00:00:00Z</time></wpt>
              <trk><trkseg/></trk>
              <trk><name>Zoë &amp; co</name><trkseg/><trkseg>
                <trkpt lat="0" lon="179.9995"><time>2020-01-01T00:00:00Z</time></trkpt>
                <trkpt lat="5" lon="5"/>
              </trkseg><trkseg>
                <trkpt lat="0,001" lon="-179.9995"><time>2020-01-01T01:01:40+01:00</time></trkpt>
              </trkseg></trk>
              <trk><trkseg><trkpt lat="0" lon="180"><time>2020-01-01T00:00:50</time></trkpt></trkseg></trk>
            </gpx>
            """);

    assertThat(trace.nodes()).containsExactly("Zoë & co", "track-2");
    assertAt(trace, "Zoë & co", 100, 111.32, 110.57);
    assertAt(trace, "track-2", 0, 55.66, 0);
    assertThat(trace.warnings())
        .satisfiesExactly(
            first -> assertThat(first).contains("line 5", "no points"),
            second -> assertThat(second).contains("line 6", "without a time: 1"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0 1 2 5 3 | , line 1: expected groups of",
        "0 1 2~9 1 2 8 1 2 | , line 2: the time \"8\" is before",
        "0 1 NaN | , line 1: the y is \"NaN\"",
        "20 1 2~40 1 3 | : every line has a single time",
        "$ns_ at 1 \"$node_(0) setdest 1 2 3\" | , line 1: node \"0\" has no start",
        "#~$ns_ at 1 \"$node_(0) setdest 1 2\" | , line 2: expected x, y and a speed",
        "$ns_ at 1 \"$node_(0) setdest 1 2 3 | , line 1: the command has no closing quote",
        "$node_($i) set X_ 1 | , line 1: the node is \"$i\", and Tcl is not evaluated",
        "$node_(0) set X_ 1; $node_(0) set Y_ 1 | , line 1: expected one plain command",
        "<kml/> | , line 1: expected GPX",
        "<gpx>~<trk> | , line 2: broken XML",
        "<gpx/> | : the file has no track",
        "<!DOCTYPE gpx [<!ENTITY a \"b\">]><gpx>&a;</gpx> | , line 1: a document type is not",
        "<gpx><trk><trkseg><trkpt lat=\"1\" lon=\"1\"/></trkseg></trk></gpx>"
            + " | , line 1: the track has no usable times",
        "<gpx><trk><trkseg><trkpt lat=\"91\" lon=\"1\"><time>2020-01-01T00:00:00Z</time>"
            + " | , line 1: bad track point. The latitude is 91.0",
        "<gpx><trk><trkseg><trkpt lat=\"1\" lon=\"1\">~<time>noon</time> | , line 2: the time is"
      })
  void namesFileLineAndCause(String lines, String message) {
    assertThatIOException()
        .isThrownBy(() -> read(lines.replace('~', '\n')))
        .withMessageStartingWith(folder.resolve("trace") + message);
  }

  @Test
  void refusesFrozenTimesAndDeepNesting() {
    String point = "<trkpt lat=\"1\" lon=\"1\"><time>1901-12-13T20:45:52Z</time></trkpt>";
    assertThatIOException()
        .isThrownBy(() -> read("<gpx><trk><trkseg>" + point.repeat(3) + "</trkseg></trk></gpx>"))
        .withMessageContaining("no usable times: those of its 3 points all lie within a second");
    assertThatIOException()
        .isThrownBy(() -> read("<gpx>" + "<a>".repeat(100)))
        .withMessageContaining("limit of 64");
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "46.5, 6.6", "-17, 180", "90, 10", "-89.999, -70"})
  void aSiteMapsBothWays(double latitude, double longitude) {
    Site site = Site.at(latitude, longitude);
    Position position = Position.of(12_345, -54_321);

    assertThat(site.position(site.waypoint(Instant.EPOCH, position)).distanceTo(position))
        .isLessThan(1e-3);
  }

  @Test
  void aSiteHasTheDegreesOfWgs84() {
    Position position = Site.at(60, 0).position(Waypoint.of(Instant.EPOCH, 60.001, 0.001));

    assertThat(position.x()).isCloseTo(55.80, within(0.01));
    assertThat(position.y()).isCloseTo(111.41, within(0.01));
  }
}
