package dev.earshot.core.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import org.junit.jupiter.api.Test;

/** A node with no provider on its class path. */
class BareNodeTest {
  @Test
  void withoutATransportStartNamesTheArtifact() {
    assertThatThrownBy(Earshot.builder("net")::start)
        .hasMessageContainingAll("transport", "dev.earshot:earshot-transport-udp", "shaded");
  }

  @Test
  void aMissingProviderThatIsAskedForFailsStart() {
    assertThatThrownBy(Earshot.builder("net").set("presence", "phase")::start)
        .hasMessageContainingAll("presence", "\"phase\"", "dev.earshot:earshot-impl-phase");
  }

  @Test
  void aCallWithoutItsProviderNamesTheArtifact() {
    Silence transport = new Silence();
    try (Earshot node = Earshot.builder("net").transport(transport).start()) {
      assertThatThrownBy(() -> node.isPresent("bob")).hasMessageContaining("earshot-impl-phase");
      assertThatThrownBy(() -> node.lookup("map")).hasMessageContaining("earshot-impl-pdi");
      assertThat(node.id().value()).matches("[\\w-]+-[0-9a-f]{8}");
    }
    assertThat(transport.closed).isTrue();
  }

  @Test
  void aTransportThatCannotOpenFailsStartAndIsClosed() {
    Silence broken =
        new Silence() {
          @Override
          public void open(Receiver receiver) {
            throw new IllegalStateException("no radio");
          }
        };
    assertThatThrownBy(Earshot.builder("net").transport(broken)::start).hasMessage("no radio");
    assertThat(broken.closed).isTrue();
  }

  @Test
  void aMissingClassFailsStartWithAdviceAndClosesTheTransport() {
    Silence broken =
        new Silence() {
          @Override
          public void open(Receiver receiver) {
            throw new NoClassDefFoundError("radio/Driver");
          }
        };
    assertThatThrownBy(Earshot.builder("net").transport(broken)::start)
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContainingAll("radio/Driver", "version");
    assertThat(broken.closed).isTrue();
  }

  @Test
  void aTransportWithTinyDatagramsIsRefusedAndClosed() {
    Silence tiny =
        new Silence() {
          @Override
          public int maxDatagram() {
            return 199;
          }
        };
    assertThatThrownBy(Earshot.builder("net").transport(tiny)::start)
        .hasMessageContainingAll("199", "200");
    assertThat(tiny.closed).isTrue();
  }
}
