package dev.earshot.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What mesh operators and studies export, made up in the layouts of their programs. */
class MeshExportsTest {
  private static final String A = "02:00:00:00:00:0a";

  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("net"), text);
  }

  /** In each, 80% get from A to b and 50% back, and b and c lose nothing. */
  static Stream<Arguments> oneMesh() {
    return Stream.of(
        arguments(
            "meshviewer",
            """
            {"nodes": [{"node_id": "A", "hostname": "mill", "location": {"latitude": 1}},
              {"node_id": "b", "is_online": true}, {"node_id": "c"}, {"node_id": "d", "is_online": false}],
             "links": [{"type": "wifi", "source": "A", "target": "b", "source_tq": 0.8, "target_tq": 0.5},
              {"type": "vpn", "source": "c", "target": "b", "source_tq": 1, "target_tq": 1}]}
            """),
        arguments(
            "meshviewer",
            """
            {"batadv": {"nodes": [{"id": "A", "node_id": "x"}, {"id": "b"}, {"id": "c"}], "links": [
              {"source": 0, "target": 1, "tq": 1.25}, {"source": 1, "target": 0, "tq": 2},
              {"source": 1, "target": 2, "tq": 1}]}}
            """),
        arguments(
            "olsrd",
            """
            HTTP/1.0 200 OK

            Table: Links
            Local IP\tRemote IP\tHyst.\tLQ\tNLQ\tCost
            x\ty\t0.00\t1.000\t1.000\t1.000

            Table: Topology
            Dest. IP\tLast hop IP\tLQ\tNLQ\tCost
            b\tA\t0.500\t0.800\t2.500
            b\tc\t1.000\t1.000\t1.000

            Table: HNA
            Destination\tGateway
            0.0.0.0/0\tb
            """),
        arguments(
            "olsrd",
            """
            Table: Topology
            Dest. IP Last hop IP LQ NLQ Cost
            b A 0.500 0.800 2.500
            b c 1.000 1.000 1.000
            """),
        arguments(
            "olsrd",
            """
            {"links": [{"localIP": "x", "remoteIP": "y", "linkQuality": 1}],
             "neighbors": [{"ipAddress": "b", "twoHopNeighbors": []}],
             "topology": [
              {"lastHopIP": "A", "destinationIP": "b", "linkQuality": 0.5, "neighborLinkQuality": 0.8, "tcEdgeCost": 2560},
              {"lastHopIP": "b", "destinationIP": "c", "linkQuality": 1, "neighborLinkQuality": 1, "tcEdgeCost": 1024}]}
            """),
        arguments(
            "olsrd",
            """
            digraph topology
            {
            "A" -> "b"[label="1.5625", style=solid];
            "b" -> "A"[label="4.000"];
            "b" -> "c"[label="1.000"];
            "c" -> "10.0.0.0/8"[label="HNA"];
            "10.0.0.0/8"[shape=diamond];
            }
            """),
        arguments(
            "batadv-vis",
            """
            digraph {
              subgraph "cluster_b" { "b" }
              "b" -> "second" [label="2.000"]
              "b" -> "c" [label="1.000"]
              "b" -> "phone" [label="TT"]
              subgraph "cluster_A" {
                "A"
                "second" [peripheries=2]
              }
              "second" -> "b" [label="1.250"]
            }
            """),
        arguments(
            "batadv-vis",
            """
            { "primary" : "b" }
            { "router" : "b", "neighbor" : "second", "label" : "2.000" }
            { "router" : "b", "neighbor" : "c", "label" : "1.000" }
            { "router" : "b", "gateway" : "phone", "label" : "TT" }
            { "primary" : "A" }
            { "secondary" : "second", "of": "A" }
            { "router" : "second", "neighbor" : "b", "label" : "1.250" }
            """),
        arguments(
            "batadv-vis",
            """
            {"algorithm": 4, "vis": [
              {"primary": "b", "clients": ["phone"], "neighbors": [
                {"router": "b", "neighbor": "second", "metric": "2.000"},
                {"router": "b", "neighbor": "c", "metric": "1.000"}]},
              {"primary": "A", "secondary": ["second"], "neighbors": [
                {"router": "second", "neighbor": "b", "metric": "1.250"}]}]}
            """),
        arguments(
            "graphml",
            """
            <?xml version="1.0" encoding="UTF-8"?>
            <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
              <key id="d0" for="edge" attr.name="Delivery"><default>1</default></key>
              <key id="d1" for="node" yfiles.type="nodegraphics"/>
              <graph edgedefault="directed">
                <node id="A"><data key="d1"><shape><fill/></shape></data></node>
                <edge source="A" target="b"><data key="d0">0.8</data></edge>
                <edge source="b" target="A"><data key="d0">50%</data></edge>
                <edge source="b" target="c"/>
              </graph>
            </graphml>
            """),
        arguments(
            "dot",
            """
            // The valley
            strict digraph valley { rankdir=LR; node [shape=box]
              "A" -> b [loss=0.2]; b -> "A" [loss="50%"] /* uphill */
              b:n -> c
            }
            """),
        arguments(
            "netjson",
            """
            {"type": "NetworkGraph", "metric": "TQ", "nodes": [{"id": "A", "local_addresses": ["second"]}],
             "links": [{"source": "second", "target": "b", "cost": 204}, {"source": "b", "target": "A", "cost": 127.5},
              {"source": "b", "target": "c", "cost": 255}]}
            """),
        arguments(
            "edges",
            """
            Links at noon
              Node 1   Node2   Delivery rate
            A b 0.8
            b A 0.5
            b c 1.0
            """),
        arguments(
            "edges",
            """
            {"location": "valley"}
            datetime,src,dst,pdr
            2026-01-01 10:00:00,A,b,0.8
            2026-01-01 10:00:00,b,A,0.5
            2026-01-01 10:00:00,b,c,1
            """),
        arguments(
            "olsrd",
            """
            \033[1mTable: Topology\033[0m
            Dest. IP\tLast hop IP\t\033[01;31m\033[KLQ\033[m\033[K\tNLQ\tCost
            b\tA\t\033[33m0.500\033[0m\t0.800\t2.500
            b\tc\t1.000\t1.000\t1.000
            """),
        arguments(
            "netjson",
            """
            {"metric": "ETX", "links": [{"source": "b", "target": "c", "cost": 1},
              {"source": "A", "target": "b", "cost": 2.5, "source_tq": 0.8, "target_tq": 0.5}]}
            """),
        arguments("edges", "source,target,etx\nA,b,1600\nb,A,4096\nb,c,1024"));
  }

  @ParameterizedTest
  @MethodSource("oneMesh")
  void eachLayoutGivesTheSameMesh(String format, String text) throws IOException {
    Path file = file(text.replaceAll("(?<![a-zA-Z])A(?![a-zA-Z])", A));
    Topology mesh = Topology.read(file);

    assertThat(Scenario.read(file).format()).isEqualTo(format);
    assertThat(Scenario.read(file, format).countLinks()).isEqualTo(2);
    assertThat(mesh.nodes()).containsExactlyInAnyOrder(A, "b", "c");
    assertThat(mesh.delivery(A, "b")).isCloseTo(0.8, within(1e-9));
    assertThat(mesh.delivery("b", A)).isCloseTo(0.5, within(1e-9));
    assertThat(mesh.delivery("c", "b")).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "TQ, 1.0, 1.016, 0.984, 255 divided by TQ",
    "TQ, 255, 1, 0.004, 255 is perfect",
    "ETX, 1024, 1100, 0.965, olsrd's scale",
    "ETX, 256, 400, 0.05, even the best link"
  })
  void aScaleThatIsGuessedIsNamed(
      String metric, String one, String other, double delivery, String note) throws IOException {
    String graph =
        """
        {"metric": "%s", "links": [{"source": "a", "target": "b", "cost": %s},
          {"source": "a", "target": "d", "cost": %2$s}, {"source": "b", "target": "c", "cost": %3$s}]}
        """;
    Topology mesh = Topology.read(file(graph.formatted(metric, one, other)));

    assertThat(mesh.delivery("b", "c")).isCloseTo(delivery, within(0.001));
    assertThat(mesh.warnings()).singleElement().asString().contains(note);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      textBlock =
          """
          1   ! has no quality     ! {"links":[{"source":"a","target":"b","source_tq":null,"target_tq":null}]}
          0.5 ! one direction only ! {"links":[{"source":"a","target":"b","source_tq":null,"target_tq":0.5}]}
          1   ! has no quality     ! {"links":[{"source":"a","target":"b"},{"source":"b","target":"c","tq":0.5}]}
          1   ! has no quality     ! {"metric":"ETX","links":[{"source":"a","target":"b","cost":null}]}
          1   ! has no quality     ! from,to,pdr~a,b,
          0.5 ! one direction only ! from,to,lq,nlq~a,b,0.5,
          1   ! has no quality     ! graph { a -- b [loss=""] }
          1   ! has no quality     ! <graphml><graph><edge source="a" target="b"><data key="tq"/></edge></graph></graphml>
          1   ! left out "success" ! from,to,success~a,b,50%
          1   ! left out "label"   ! graph { a -- b [label="50%"] }
          1   ! "properties.lq"    ! {"links":[{"source":"a","target":"b","properties":{"lq":0.5}}]}
          1   ! after the first    ! Table: Topology~from,to~a,b~Table: Topology~from,to~c,d
          1   ! an ETX below 1     ! from,to,etx~a,b,0
          """)
  void whatIsMissingOrLeftOutIsNamed(double delivery, String note, String lines)
      throws IOException {
    Topology mesh = Topology.read(file(lines.replace('~', '\n')));

    assertThat(mesh.delivery("a", "b")).isEqualTo(delivery);
    assertThat(mesh.warnings()).singleElement().asString().contains(note);
  }

  @Test
  void anEtxOfZeroDoesNotHideOlsrdsScale() throws IOException {
    Topology mesh = Topology.read(file("from,to,etx\na,b,1024\nb,c,0"));

    assertThat(mesh.delivery("a", "b")).isEqualTo(1);
  }

  @Test
  void aRepeatedUpDoesNotOutlastItsDown() throws IOException {
    ContactTrace trace =
        ContactTrace.read(file("0 CONN 1 2 up\n5 CONN 2 1 up\n10 CONN 1 2 down\n900 CONN 3 4 up"));

    assertThat(trace.contacts().get(0).end()).isEqualTo(Duration.ofSeconds(10));
  }

  @ParameterizedTest
  @ValueSource(chars = {'-', '−', '–'})
  void theMarksOfScansAreNoNodesAndARowLastsForAScan(char minus) throws IOException {
    String scans = "# time,user_a,user_b\n0,0,-1\n0,1,-2\n0,2,3\n300,2,3\n600,-1,1";
    ContactTrace trace = ContactTrace.read(file(scans.replace('-', minus)));

    assertThat(trace.nodes()).containsExactly("0", "1", "2", "3");
    assertThat(trace.duration()).isEqualTo(Duration.ofMinutes(10));
    assertThat(trace.warnings()).hasSize(2);
  }

  @Test
  void aClimbTakesItsTimeOnTheFlatField() throws IOException {
    MovementTrace trace =
        MovementTrace.read(
            file(
                """
                $node_(0) set X_ 0
                $node_(0) set Y_ 0
                $node_(0) set Z_ 10
                $ns_ at 0 "$node_(0) setdest 30 0 50 5"
                """));

    assertThat(trace.duration()).isEqualTo(Duration.ofSeconds(10));
  }
}
