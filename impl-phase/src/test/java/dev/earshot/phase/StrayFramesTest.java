package dev.earshot.phase;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.spi.Provider;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A neighbour of node 0 that speaks the protocol badly. */
class StrayFramesTest {
  private static final int STRAY = 99;

  private final PresenceNetwork net = new PresenceNetwork(1);
  private Context stray;

  private void start(String mode) {
    net.set("phase.mode", mode);
    net.row(5, 1, 1);
    net.link(0, STRAY, 1, 1);
    net.sim.start(net.builder("n" + STRAY).with(StrayProvider.class, new StrayProvider()));
    net.run(20);
  }

  private void send(ByteBuffer frame) {
    stray.multicast(frame, Context.Priority.CONTROL);
    net.run(0.01);
  }

  private void sendPhase(String mode, int phase) {
    ByteBuffer frame = ByteBuffer.allocate(mode.equals("quiet") ? NeighborTable.BODY_AT + 2 : 4);
    if (mode.equals("quiet")) {
      frame.put((byte) NeighborTable.UPDATE);
    }
    send(frame.putChar((char) phase).clear());
  }

  private void assertThatTheNetworkStillWorks() {
    net.sim.crash("n" + STRAY);
    net.crash(3);
    net.link(0, 5, 1, 1);
    net.start(5);
    net.run(110);
    assertThat(net.thatSee(5)).containsExactly(0, 1, 2, 5);
    assertThat(net.thatSee(2)).containsExactly(0, 1, 2, 5);
    assertThat(net.thatSee(4)).containsExactly(4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"quiet", "periodic"})
  void oneAbsurdPhaseIsCountedAndIgnored(String mode) {
    start(mode);
    long phases = net.meter("n0", "presence.phases");
    sendPhase(mode, 0x8000);
    assertThat(net.meter("n0", "presence.phases.absurd")).isEqualTo(1);
    assertThat(net.meter("n0", "presence.phases")).isEqualTo(phases);
    assertThatTheNetworkStillWorks();
  }

  @ParameterizedTest
  @ValueSource(strings = {"quiet", "periodic"})
  void aFarPhaseThatPersistsIsFollowedAndThenWraps(String mode) {
    start(mode);
    List<String> departures = net.departures();
    for (int phase : new int[] {40_000, 0xffff}) {
      for (int i = 0; i < 3; i++) {
        sendPhase(mode, phase);
      }
      net.run(25);
    }
    assertThat(net.meter("n4", "presence.phases")).isGreaterThanOrEqualTo(2);
    assertThat(departures).isEmpty();
    assertThatTheNetworkStillWorks();
  }

  @ParameterizedTest
  @ValueSource(strings = {"quiet", "periodic"})
  void randomFramesAreCountedAndWedgeNothing(String mode) {
    start(mode);
    SplittableRandom random = new SplittableRandom(2);
    for (int i = 0; i < 2_000; i++) {
      byte[] junk = new byte[random.nextInt(1, 40)];
      random.nextBytes(junk);
      junk[0] = (byte) random.nextInt(6);
      send(ByteBuffer.wrap(junk));
    }
    assertThat(net.meter("n0", "dropped{reason=malformed}")).isGreaterThan(500);
    assertThatTheNetworkStillWorks();
  }

  private final class StrayProvider implements Provider<PresenceProtocol> {
    private final PhaseProvider real = new PhaseProvider();

    @Override
    public Class<PresenceProtocol> kind() {
      return PresenceProtocol.class;
    }

    @Override
    public String name() {
      return "stray";
    }

    @Override
    public int wireId() {
      return real.wireId();
    }

    @Override
    public PresenceProtocol create(Context context) {
      stray = context;
      PresenceProtocol model = real.create(context);
      return new PresenceProtocol() {
        @Override
        public String shape() {
          return model.shape();
        }

        @Override
        public View view() {
          return model.view();
        }

        @Override
        public void announce(long[] tokens, long runToken) {}

        @Override
        public void onFrame(Link from, ByteBuffer frame) {}
      };
    }
  }
}
