package dev.earshot.dnssd;

import static dev.earshot.dnssd.VirtualLink.DEVICE;
import static dev.earshot.dnssd.VirtualLink.address;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.services.Service;
import dev.earshot.services.ServiceInstance;
import dev.earshot.services.ServiceView;
import dev.earshot.services.Services;
import dev.earshot.testkit.TestNetwork;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

class ImportTest {
  private static final String NAME = "B\\195\\188ro\\0322\\.1._ipp._tcp.local.";
  private static final String POINTER = "_ipp._tcp.local. 4500 PTR " + NAME;
  private static final String SERVICE = NAME + " 120 SRV 0 0 631 printer.local.";
  private static final String TEXT = NAME + " 4500 TXT a=1 A=2 empty= flag =x raw=\\255\\000";
  private static final String ADDRESS = "printer.local. 120 A 10.0.0.9";

  private final TestNetwork net = new TestNetwork(1);
  private final VirtualLink link = new VirtualLink(net);
  private ServiceView view;

  @Test
  void aDeviceArrivesChangesAndLeaves() {
    start(false);
    announce(POINTER, SERVICE, TEXT, ADDRESS, "_ssh._tcp.local. 4500 PTR x._ssh._tcp.local.");
    Service printer = Service.of("_ipp._tcp", 631).named("Büro 2.1").onHost(DEVICE.getAddress());
    assertThat(listed())
        .containsExactly(
            printer
                .with("a", "1")
                .with("empty", "")
                .withFlag("flag")
                .withBytes("raw", new byte[] {-1, 0}));

    announce(NAME + " 4500 TXT a=3");
    assertThat(listed()).containsExactly(printer.with("a", "3"));
    announce("printer.local. 120 A 10.0.0.10");
    assertThat(listed()).containsExactly(printer.with("a", "3").onHost(address("10.0.0.10")));
    announce(POINTER.replace("4500", "0"));
    assertThat(listed()).isEmpty();
    assertThat(link.warnings).isEmpty();
  }

  @Test
  void itAsksForWhatIsMissingRefreshesAndForgetsASilentDevice() {
    start(false);
    announce(POINTER);
    assertThat(timesOf(Type.SRV)).hasSize(2);
    announce(SERVICE);
    assertThat(listed()).isEmpty();
    assertThat(timesOf(Type.A)).isNotEmpty();
    announce(SERVICE, ADDRESS);
    assertThat(listed()).singleElement().matches(service -> service.attributes().isEmpty());

    long heard = link.now - 2_000;
    link.sent.clear();
    link.run(116);
    assertThat(timesOf(Type.SRV))
        .map(at -> (at - heard) / 6_000 * 5)
        .containsExactly(80L, 85L, 90L, 95L);
    assertThat(timesOf(Type.PTR)).hasSize(3);
    assertThat(link.sent)
        .filteredOn(one -> one.message().getQuestion().getType() == Type.PTR)
        .allMatch(one -> one.message().getSection(Section.ANSWER).contains(Device.record(POINTER)));
    assertThat(listed()).hasSize(1);
    link.run(3);
    assertThat(listed()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "10.0.0.9, A 10.0.0.9, carried",
    "10.0.0.1, A 10.0.0.1, carried",
    "10.0.0.9, A 10.0.0.1, listed",
    "10.0.0.9, A 10.0.1.9, listed",
    "10.0.0.9, A 169.254.0.9, listed",
    "10.0.0.9, AAAA fe80::9, listed",
    "10.0.0.9, A 127.0.0.1, left out",
    "10.0.0.9, A 0.0.0.0, left out",
    "10.0.0.9, A 224.0.0.1, left out",
    "10.0.0.9, AAAA ::1, left out",
    "10.0.0.9, AAAA \\# 16 00000000000000000000ffff7f000001, left out"
  })
  void connectionsAreCarriedOnlyToADeviceOnTheLink(String from, String claim, String fate) {
    start(true);
    link.send(
        new InetSocketAddress(address(from), DEVICE.getPort()),
        Device.response(POINTER, SERVICE, TEXT, "printer.local. 120 " + claim));
    link.run(2);

    assertThat(
            listed().stream()
                .map(one -> one.isOverMesh() ? "carried" : "listed")
                .findFirst()
                .orElse("left out"))
        .isEqualTo(fate);
    assertThat(link.warnings).hasSize(fate.equals("carried") ? 0 : 1);
  }

  @Test
  void aDeviceCannotBorrowTheHostNameOfThisHost() {
    start(true);
    link.send(
        new InetSocketAddress(address("10.0.0.1"), DEVICE.getPort()),
        Device.response(
            "printer.local. 120 A 10.0.0.1", "x._ipp._tcp.local. 120 SRV 0 0 1 printer.local."));
    announce(POINTER, SERVICE, TEXT);

    assertThat(listed()).singleElement().matches(service -> !service.isOverMesh());
  }

  @Test
  void aDeviceCannotGiveThisHostsAddressToAServiceThatThisHostAnnounces() {
    start(true);
    link.send(
        new InetSocketAddress(address("10.0.0.1"), DEVICE.getPort()),
        Device.response(POINTER, SERVICE, TEXT));
    announce("printer.local. 120 A 10.0.0.1");
    assertThat(listed()).singleElement().matches(service -> !service.isOverMesh());
  }

  @Test
  void nothingIsCarriedWhileTheRouteToADeviceLeadsElsewhere() {
    start(true);
    announce(POINTER, SERVICE, TEXT, ADDRESS);
    link.routedElsewhere.add(DEVICE.getAddress());
    link.run(11);
    assertThat(listed()).singleElement().matches(service -> !service.isOverMesh());
    link.routedElsewhere.clear();
    link.run(11);
    assertThat(listed()).singleElement().matches(Service::isOverMesh);
  }

  @Test
  void aMalformedRecordDoesNotCostTheOthers() {
    start(false);
    String other = "x._ipp._tcp.local. 120 SRV 0 0 1 bad.";
    byte[] datagram = Device.response(other, POINTER, SERVICE, TEXT, ADDRESS);
    // The label now runs past the end of its record.
    datagram[new String(datagram, ISO_8859_1).indexOf("bad") - 1] = 60;
    link.send(DEVICE, datagram);
    link.run(2);
    assertThat(listed()).singleElement().matches(service -> service.port() == 631);
  }

  @Test
  void aRecordThatIsTooLargeIsNamedAndJunkDoesNoHarm() {
    start(false);
    announce(
        POINTER,
        SERVICE,
        ADDRESS,
        NAME
            + " 4500 TXT"
            + wide(" a=")
            + wide(" b=")
            + wide(" c=")
            + wide(" d=")
            + wide(" e=")
            + wide(" f="));
    assertThat(listed()).isEmpty();
    assertThat(link.warnings).singleElement().asString().contains("Büro 2.1", "the limit is");

    Random random = new Random(1);
    byte[] sound = Device.response(POINTER, SERVICE, TEXT, ADDRESS);
    for (int i = 0; i < 3_000; i++) {
      byte[] junk =
          Arrays.copyOf(sound, i % 10 == 0 ? random.nextInt(1, sound.length) : sound.length);
      junk[random.nextInt(junk.length)] = (byte) random.nextInt();
      link.send(DEVICE, junk);
    }
    link.run(2);
    announce(POINTER, SERVICE, TEXT, ADDRESS);
    assertThat(listed())
        .anyMatch(one -> one.instanceName().orElseThrow().equals("Büro 2.1") && one.port() == 631);
  }

  private static String wide(String key) {
    return key + "\\255".repeat(250);
  }

  private void start(boolean carries) {
    net.chain("bridge", "app");
    link.bridge(
        "bridge",
        new Bridging.Plan(Set.of(ServiceType.parse("_IPP._tcp.local.")), Set.of(), carries));
    view = Services.on(net.node("app")).findAll();
    link.run(3);
  }

  private void announce(String... records) {
    link.send(DEVICE, Device.response(records));
    link.run(2);
  }

  private List<Service> listed() {
    return view.all().stream().map(ServiceInstance::service).toList();
  }

  private List<Long> timesOf(int type) {
    return link.sent.stream()
        .filter(
            one ->
                one.message().getSection(Section.QUESTION).stream()
                    .map(Record::getType)
                    .anyMatch(asked -> asked == type))
        .map(VirtualLink.Sent::at)
        .toList();
  }
}
