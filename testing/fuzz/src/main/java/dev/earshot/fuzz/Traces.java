package dev.earshot.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.sim.Scenario;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The topologies and traces that the simulator reads. A refusal must name the file. */
final class Traces implements Target {
  private final ScratchFile file = new ScratchFile();

  @Override
  public List<byte[]> seeds() {
    return Stream.of(
            """
            {"type": "NetworkGraph", "metric": "etx", "nodes": [{"id": "a", "label": "A"}],
             "links": [{"source": "a", "target": "b", "cost": 1.5, "properties": {"tq": 0.5}}]}
            """,
            """
            {"vis": [{"primary": "a", "secondary": ["s"], "neighbors": [{"router": "s", "neighbor": "b", "metric": "1.1"}]}]}
            {"nodes": [{"node_id": "c"}], "links": [{"source": 0, "target": 0, "source_tq": 1, "target_tq": 0.5}]}
            """,
            "Table: Topology\nDest. IP\tLast hop IP\tLQ\tNLQ\tCost\na\tb\t1.0\t0.5\t2.0\n",
            "digraph topology { subgraph x { a } \"a\" -> b [label=\"1.5\"]; }",
            """
            <graphml><key id="k" for="edge" attr.name="etx"><default>1</default></key><graph>
            <node id="a"/><edge source="a" target="b"><data key="k">2</data></edge></graph></graphml>
            """,
            "source;target;loss\na;\"b c\";0,25\nb;d;10%\n",
            "20 1 2 x y\n40 1 3 x y\n",
            "1.5 CONN 1 2 up\n9 CONN 1 2 down\n",
            """
            $node_(0) set X_ 1.0
            $node_(0) set Y_ 2.0
            $ns_ at 1.0 "$node_(0) setdest 30.0 40.0 5.0"
            """,
            "0.0 1.0 2.0 10.0 30.5 40.0\n0.0 5.0 5.0 8.0 6.0 6.0\n",
            """
            <?xml version="1.0"?><gpx version="1.1"><trk><name>a</name><trkseg>
            <trkpt lat="46.5" lon="6.5"><time>2026-01-01T00:00:00Z</time></trkpt>
            <trkpt lat="46.6" lon="6.5"><time>2026-01-01T01:10:00+01:00</time></trkpt>
            </trkseg></trk></gpx>
            """)
        .map(text -> text.getBytes(UTF_8))
        .toList();
  }

  @Override
  public void feed(byte[] input) throws IOException {
    Path path = file.with(input);
    try {
      Scenario.read(path);
    } catch (IOException refusal) {
      if (!String.valueOf(refusal.getMessage()).contains(path.getFileName().toString())) {
        throw refusal;
      }
    }
  }
}
