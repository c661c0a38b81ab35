package dev.earshot.dnssd;

import static dev.earshot.dnssd.VirtualLink.DEVICE;
import static dev.earshot.dnssd.VirtualLink.address;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.dnssd.VirtualLink.Sent;
import dev.earshot.dnssd.mdns.Names;
import dev.earshot.services.Advertisement;
import dev.earshot.services.Service;
import dev.earshot.services.ServiceView;
import dev.earshot.services.Services;
import dev.earshot.testkit.TestNetwork;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Record;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

class ExportTest {
  private static final String TYPE = "_http._tcp.local.";
  private static final String NAME = "Till._http._tcp.local.";
  private static final Service TILL = Service.of("kitchen", 8080).named("Till").overMesh();
  private static final ServiceType HTTP = ServiceType.parse(TYPE);
  private static final Bridging.Plan BOTH_WAYS =
      new Bridging.Plan(Set.of(HTTP), Set.of(new ExportList.Rule("kitchen", HTTP)), false);
  private static final Bridging.Plan OUTWARDS =
      new Bridging.Plan(Set.of(), BOTH_WAYS.exports(), false);

  private final TestNetwork net = new TestNetwork(1);
  private final VirtualLink link = new VirtualLink(net);
  private Services app;

  @BeforeEach
  void start() {
    net.chain("one", "app", "two");
    app = Services.on(net.node("app"));
    net.run(3);
  }

  @AfterEach
  void close() {
    link.close();
  }

  @Test
  void itProbesAnnouncesChangesAndSaysGoodbye() {
    link.bridge("one", OUTWARDS);
    Advertisement ad =
        app.advertise(
            TILL.withBytes("raw", new byte[] {-1})
                .withFlag("flag")
                .with("txtvers", "1")
                .with("é", ""));
    link.run(60);

    long first = link.sent.get(0).at();
    assertThat(link.sent)
        .map(one -> one.at() - first)
        .containsExactly(0L, 250L, 500L, 750L, 1_750L, 3_750L);
    assertThat(link.sent.get(2).message().getSection(Section.AUTHORITY)).hasSize(2);
    assertThat(answers(Type.TXT)).last().isEqualTo("4500 txtvers=1 flag raw=\\255");
    assertThat(link.warnings).isNotEmpty().allMatch(line -> line.contains("\"é\""));

    ad.update(TILL);
    link.run(1);
    assertThat(answers(Type.TXT)).last().isEqualTo("4500 \"\"");
    assertThat(announced()).containsOnlyKeys("Till");
    ad.setHealthy(false);
    link.run(5);
    assertThat(answers(Type.PTR)).last().isEqualTo("0 " + NAME);
    assertThat(announced()).isEmpty();
  }

  @Test
  void itAnswersAsTheStandardAsks() {
    link.bridge("one", OUTWARDS);
    app.advertise(TILL);
    link.run(10);
    String pointer = TYPE + " 4500 PTR " + NAME;

    assertThat(ask(Device.query(TYPE, Type.PTR, DClass.IN, pointer), 1)).isEmpty();
    Sent reply =
        ask(Device.query(TYPE, Type.PTR, DClass.IN, pointer.replace("4500", "9")), 0.3).get(0);
    assertThat(reply.message().getSection(Section.ADDITIONAL))
        .map(Record::getType)
        .containsExactly(Type.SRV, Type.TXT, Type.A, Type.NSEC);
    assertThat(ask(Device.query(TYPE, Type.PTR, DClass.IN), 1)).as("within a second").isEmpty();
    assertThat(ask(Device.query(TYPE, Type.PTR, DClass.IN | Device.TOP_BIT), 1))
        .map(Sent::to)
        .containsExactly(DEVICE);
    ask(Device.query(NAME, Type.A, DClass.IN), 1);
    assertThat(answers(Type.NSEC)).containsExactly("120 " + NAME + " TXT SRV");
    ask(Device.query("_services._dns-sd._udp.local.", Type.PTR, DClass.IN), 1);
    assertThat(answers(Type.PTR)).containsExactly("4500 " + TYPE);

    Message truncated = Device.query(TYPE, Type.PTR, DClass.IN);
    truncated.getHeader().setFlag(Flags.TC);
    assertThat(ask(truncated, 0.3)).isEmpty();
    Message rest = new Message(0);
    rest.addRecord(Device.record(pointer), Section.ANSWER);
    assertThat(ask(rest, 1)).isEmpty();

    Message legacy = Device.query(NAME, Type.SRV, DClass.IN);
    legacy.getHeader().setID(7);
    link.send(new InetSocketAddress(address("10.0.1.9"), 40_000), legacy.toWire());
    link.send(new InetSocketAddress(DEVICE.getAddress(), 40_000), legacy.toWire());
    link.run(1);
    assertThat(link.sent).singleElement().matches(one -> one.message().getHeader().getID() == 7);
    assertThat(answers(Type.SRV)).singleElement().asString().startsWith("10 ");

    link.send(DEVICE, Device.response(pointer.replace("4500", "0")));
    link.run(0.1);
    assertThat(answers(Type.PTR)).as("another's goodbye").containsExactly("4500 " + NAME);
  }

  @Test
  void aNameThatIsTakenOrTooLongIsChanged() {
    link.bridge("one", OUTWARDS);
    app.advertise(TILL);
    app.advertise(Service.of("kitchen", 1).overMesh());
    app.advertise(Service.of("kitchen", 2).overMesh());
    app.advertise(TILL.named("1.5 " + "語".repeat(30)));
    link.run(3);
    link.sent.clear();
    defend(2);
    link.run(5);

    assertThat(announced())
        .containsOnlyKeys(
            "Till (2)", "kitchen on app", "kitchen on app (2)", "1.5 " + "語".repeat(19));
  }

  @ParameterizedTest
  @ValueSource(strings = {"crashes", "closes", "is cut off"})
  void twoBridgesAnnounceEachInstanceOnceAndTakeOver(String fate) {
    link.bridge("one", BOTH_WAYS);
    link.bridge("two", BOTH_WAYS);
    ServiceView imported = app.find("_http._tcp");
    IntStream.range(0, 20).forEach(i -> app.advertise(TILL.named("k" + i)));
    link.run(10);
    assertThat(announced()).hasSize(20).containsValues("10.0.0.1", "10.0.0.2");
    assertThat(
            link.sent.stream()
                .flatMap(
                    one -> servicesIn(one).stream().map(srv -> srv.getName() + " " + one.from()))
                .distinct())
        .hasSize(20);

    var gone = link.bridges.remove("one");
    switch (fate) {
      case "crashes" -> net.crash("one");
      case "closes" -> gone.close();
      default -> link.run(25);
    }
    link.run(fate.equals("closes") ? 1.2 : 8);
    assertThat(announced()).hasSize(20).doesNotContainValue("10.0.0.1");
    assertThat(imported.all()).isEmpty();
  }

  @Test
  void aBridgeThatComesLateKeepsToTheNameThatAnotherHasChosen() {
    link.bridge("one", OUTWARDS);
    app.advertise(TILL);
    defend(2);
    link.run(10);
    assertThat(announced()).containsOnlyKeys("Till (2)");

    link.bridge("two", OUTWARDS);
    link.run(10);
    assertThat(announced()).hasSize(1);
    Map<String, String> settled = announced();
    link.run(70);
    assertThat(announced()).isEqualTo(settled);
  }

  @Test
  void aDeviceIsExportedOnlyWhereItIsNotAtHome() {
    link.bridge("one", OUTWARDS);
    app.advertise(TILL.named("here").onHost(DEVICE.getAddress()));
    app.advertise(TILL.named("there").onHost(address("10.0.1.9")));
    app.advertise(Service.of("kitchen", 80).named("Till").onHost(address("10.0.1.8")).overMesh());
    defend(3);
    link.run(5);

    assertThat(announced()).containsOnlyKeys("there");
  }

  /** A device holds the name "Till", with port 80. */
  private void defend(int seconds) {
    for (int i = 0; i < 5 * seconds; i++) {
      link.send(DEVICE, Device.response(NAME + " 120 SRV 0 0 80 other.local."));
      link.run(0.2);
    }
  }

  private List<Sent> ask(Message query, double seconds) {
    link.sent.clear();
    link.send(DEVICE, query.toWire());
    link.run(seconds);
    return link.sent;
  }

  private List<String> answers(int type) {
    return link.sent.stream()
        .flatMap(one -> one.message().getSection(Section.ANSWER).stream())
        .filter(record -> record.getType() == type)
        .map(record -> record.getTTL() + " " + record.rdataToString())
        .toList();
  }

  /** Returns each instance that a cache would hold, with the bridge that spoke for it last. */
  private Map<String, String> announced() {
    Map<String, String> held = new TreeMap<>();
    for (Sent one : link.sent) {
      for (Record service : servicesIn(one)) {
        String bridge = one.from().getAddress().getHostAddress();
        if (service.getTTL() == 0) {
          held.remove(Names.firstLabel(service.getName()), bridge);
        } else {
          held.put(Names.firstLabel(service.getName()), bridge);
        }
      }
    }
    return held;
  }

  private static List<Record> servicesIn(Sent one) {
    return one.message().getSection(Section.ANSWER).stream()
        .filter(SRVRecord.class::isInstance)
        .toList();
  }
}
