package dev.earshot.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In the cases below, a tilde stands for a line break. */
class ScenarioFileTest {
  @TempDir Path folder;

  private Path file(byte[] bytes) throws IOException {
    return Files.write(folder.resolve("net"), bytes);
  }

  private Path file(String lines) throws IOException {
    return file(lines.replace('~', '\n').getBytes(UTF_8));
  }

  private static byte[] gzip(byte[] bytes, int times) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      for (int i = 0; i < times; i++) {
        out.write(bytes);
      }
    }
    return packed.toByteArray();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      textBlock =
          """
          edges         ! 3 ! 2 ! a,b~b,c~c,b~c,c
          edges         ! 2 ! 1 ! a,b
          edges         ! 4 ! 2 ! a,b~c,d
          edges         ! 3 ! 2 ! a,b~alice,bob~bob,carol
          edges         ! 3 ! 2 ! node1,node2~node2,node3
          edges         ! 3 ! 2 ! node1,node2~1,2~2,3
          edges         ! 3 ! 2 ! Node A;Node B~Town Hall;Mill~Mill;Inn, old
          edges         ! 4 ! 3 ! x,y~y,a~a,b
          edges         ! 3 ! 2 ! # FromNodeId\tToNodeId~1\t2~2\t3
          edges         ! 3 ! 2 ! 1 2~2 3
          edges         ! 3 ! 2 ! The links of our mesh~a b~b c
          edges         ! 3 ! 2 ! 1,2,0.9~2,3,1
          edges         ! 3 ! 3 ! 1 2 1~2 3 1~3 1 1
          edges         ! 3 ! 2 ! 1,2,wifi~2,3,cable
          edges         ! 3 ! 2 ! source,target,weight~20,1,2~40,1,3
          edges         ! 3 ! 2 ! <b>x</b>,y~y,{z}
          edges         ! 3 ! 2 ! 10.0.0.1,10.0.0.2~10.0.0.2,10.0.0.3
          edges         ! 3 ! 2 ! from,to,time~a,b,noon~b,c,night
          sociopatterns ! 3 ! 2 ! 20 1 2~40 2 1~40 3 1~60 3 3
          sociopatterns ! 3 ! 2 ! 20\t1 2~40 2\t3
          sociopatterns ! 3 ! 2 ! 2024 conference contacts~1007 1 2~1013 2 3
          sociopatterns ! 3 ! 2 ! 5 alice bob~7 bob carol
          sociopatterns ! 3 ! 2 ! ,contact_time,day,id1,id2~0,0,1,7,8~1,20,1,8,9
          sociopatterns ! 3 ! 2 ! t\ti\tj\tDateTime~20\tAnn\tBo\t13/06/2019 07:50~40\tBo\tCy\t13/06/2019 07:51
          sociopatterns ! 3 ! 2 ! 32 520\t1 467\t1 591~32 540\t1467\t7
          one           ! 3 ! 2 ! state,b,a,event,time~up,1,2,CONN,5~up,2,3,CONN,6
          edges         ! 3 ! 2 ! Mesh links, May 2024~ann,bo~bo,cy
          edges         ! 3 ! 2 ! s,t,wifi~t,w,cable
          one           ! 2 ! 1 ! Haggle trace 2005~1 CONN 1 2 up~2 CONN 1 2 down
          one           ! 4 ! 2 ! 9 CONN 1 2 up~9 CONN 1 2 down~9,5 CONN 3 2 up~12 CONN 4 1 down
          ns2           ! 2 ! 1 ! $node_(0) set X_ 0~$node_(0) set Y_ 0~$node_(1) set X_ 250~$node_(1) set Y_ 0
          bonnmotion    ! 3 ! 1 ! 0.0 0.0 0.0~0.0 100.0 0.0~0.0 900.0 0.0
          bonnmotion    ! 2 ! 1 ! 0 0 0~5 -9000 249 6 9000 249
          bonnmotion    ! 2 ! 0 ! 0 0 0~5 -9000 251 6 9000 251
          bonnmotion    ! 2 ! 0 ! 0 0 0~5 -9000 0 5 9000 0
          netjson       ! 3 ! 2 ! {"metric":"etx","links":[{"source":1,"target":2,"cost":4096},{"source":2,"target":3}]}
          netjson       ! 3 ! 1 ! {"type":"NetworkCollection","collection":[{"nodes":[{"id":"c"}]},{"links":[{"source":"a","target":"b"}]}]}
          gpx           ! 1 ! 0 ! <gpx><trk><trkseg><trkpt lat="1" lon="1"><time>2020-01-01T00:00:00+0100</time></trkpt></trkseg></trk></gpx>
          """)
  void tellsTheFormatByTheContent(String format, int nodes, int links, String lines)
      throws IOException {
    Scenario scenario = Scenario.read(file(lines));

    assertThat(scenario.format()).isEqualTo(format);
    assertThat(scenario.nodes()).hasSize(nodes);
    assertThat(scenario.countLinks()).isEqualTo(links);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "source,target,delivery~Town Hall,é,0.5~é,7,1",
        "\uFEFFsep=;\r~Our mesh, in May\r~;;\r~SOURCE;Target;Loss\r~Town Hall;é;0,5\r~\r~é;7,0;0;\r~",
        "note,To,From,ETX\r\"two~lines, \"\"quoted\"\"\",é,Town Hall,4\r,7,é,1",
        "Site:,North~\"from\",\"to\",\"PDR (%)\"~\"Town Hall\", \"é\",50~from,to,PDR (%)~é,7,100",
        "\tsrc\tdst\tloss~0\tTown Hall\te\u0301\t50 %~# a comment~1\té\t7\t0%",
        "a|b|delivery~Town Hall|é|.5~é|7|1"
      })
  void readsTheSameEdgesHoweverTheyAreSaved(String lines) throws IOException {
    Topology topology = Topology.read(file(lines));

    assertThat(topology.nodes()).containsExactly("Town Hall", "é", "7");
    assertThat(topology.delivery("é", "Town Hall")).isCloseTo(0.5, within(1e-9));
    assertThat(topology.delivery("é", "7")).isEqualTo(1);
    assertThat(topology.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "X-UTF-32LE-BOM", "windows-1252"})
  void readsEachEncoding(String encoding) throws IOException {
    byte[] bytes = "from,to\nZoë,Bo".getBytes(Charset.forName(encoding));

    assertThat(Scenario.read(file(gzip(bytes, 1))).nodes()).containsExactly("Bo", "Zoë");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      textBlock =
          """
          a,b,0.5~b,c,0.9           ! line 1: left out column 3, so links lose nothing
          from,to,weight~a,b,3      ! line 2: left out "weight", so links lose nothing
          from,to,pdr,rssi~a,b,1,-70 ! line 2: left out "rssi"
          from,to,pdr~a,b,1~a,b,0.5 ! line 3: the link is listed before with another quality
          t,i,j,rssi~20,1,2,-70     ! line 2: left out "rssi"
          t,i,j~20,1,2~25,1,3       ! each row counts as a contact of 20 s
          {"links":[{"source":1,"target":2,"cost":96}]} ! line 1: left out "cost"
          {"links":[{"source":1,"target":2,"weight":2}]} ! line 1: left out "weight"
          $node_(0) set X_ 0~$node_(0) set Y_ 0~$node_(0) set Z_ 5 ! line 3: left out the heights
          Von;Nach~Ann;Bo~Bo;Cy     ! line 1: read as a link; if these are headings
          1,2~2,#N/A                ! line 2: "#N/A" counts as a node
          from,to,time~a,b,noon     ! line 2: left out the times
          Ann,Bo~bo,Cy              ! line 2: "bo" and "Bo" are two nodes
          Ann,Bo~#2,Bo~Bo,Cy        ! line 2: left out as a comment
          $node_(0) set X_ 0~$node_(0) set Y_ 0~$node_(0) setdst 1 2 3 ! line 3: left out the command
          """)
  void warnsOfWhatItGuessesOrLeavesOut(String lines, String warning) throws IOException {
    assertThat(Scenario.read(file(lines)).warnings()).singleElement().asString().contains(warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      textBlock =
          """
          ~1 2 5~2 3 7~3 1 2              ! , line 2: three numbers may be
          a,b~c~d,e                       ! , line 2: expected two node ids
          from,to~a,b~,c                  ! , line 3: expected two node ids
          from,to~a,b~"c,d~e,f            ! , line 3: a quote opens and never closes
          from,to~a,"b~c",d               ! , line 2: the id
          from,to,loss~a,b,0,5            ! , line 2: the row has more cells
          from,to,loss~a,b,5              ! , line 2: the loss is "5"
          from,to,etx~a,b,good            ! , line 2: the cost is "good"
          from,to                         ! : no links
          t,x,y~1,2.5,3~2,2.5,4           ! : every line has a single time
          hello                           ! , line 1: this is none of the known formats
          It was a dark night.~And then it rained all day long. ! , line 1: this is none of
          {nodes: [~{id: 1}, {id: 2}]}     ! , line 1: this is not JSON
          <html></html>                   ! : this is HTML, which is not read
          `<?xml version="1.0"?>~<!-- <gpx> -->~<gexf/>` ! : this is GEXF
          graph [~  node [ id 1 ]~]       ! : this is GML
          *Vertices 2~1 "a"~2 "b"         ! : this is Pajek
          {"nodes":[{"nodeinfo":{}}]}     ! : this is Freifunk's nodes.json
          Table: Links~Local IP\tRemote IP ! : this is a table of olsrd without its topology
          digraph {~a -> b~c ->           ! , line 3: the DOT graph is cut short
          <graphml><graph>~<edge source="a"/></graph></graphml> ! , line 2: the element has no "target"
          [{"source": "a"}]               ! , line 1: the JSON has neither
          {"type": "FeatureCollection"}   ! : this is GeoJSON
          {"type": "DeviceMonitoring"}    ! , line 1: the type is "DeviceMonitoring"
          {"nodes": [~{"id": null}]}      ! , line 2: the object has no "id"
          $node_(0) set X_ 0~$ns_ at 1 "$no ! , line 2: the command has no closing quote
          """)
  void namesFileLineAndCause(String lines, String message) {
    assertThatIOException()
        .isThrownBy(() -> Scenario.read(file(lines)))
        .withMessageStartingWith(folder.resolve("net") + message);
  }

  @Test
  void aNamedFormatSettlesADoubt() throws IOException {
    Path file = file("1 2 5~2 3 7~3 1 2");

    assertThat(Scenario.read(file, "edges").nodes()).containsExactly("1", "2", "3");
    assertThat(Scenario.read(file, "SocioPatterns").nodes()).contains("5", "7");
  }

  @Test
  void refusesWhatIsPastALimitOrNoText() throws IOException {
    byte[] text = "a,b\n".repeat(1 << 18).getBytes(UTF_8);
    assertRefused(gzip(text, 65), "limit of 64 MiB");
    assertRefused(gzip(gzip(gzip(text, 1), 1), 1), "gzipped more often");
    assertRefused(new byte[] {0x1f, (byte) 0x8b, 8}, "damaged or cut short");
    assertRefused(new byte[] {'P', 'K', 3, 4}, "zip archive");
    assertRefused(new byte[] {(byte) 0xfd, '7', 'z', 'X', 'Z', 0}, "packed with xz");
    assertRefused(new byte[] {(byte) 0x89, 'P', 'N', 'G', 0, 0}, "binary data");
    assertRefused("{\"a\":".repeat(100).getBytes(UTF_8), "maximum allowed (64)");
    assertRefused(("a,".repeat(1_000_001) + "\na,b").getBytes(UTF_8), "line 1: the line has more");
  }

  private void assertRefused(byte[] bytes, String cause) {
    assertThatIOException()
        .isThrownBy(() -> Scenario.read(file(bytes)))
        .withMessageContaining(cause);
  }
}
