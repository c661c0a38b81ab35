package dev.earshot.integration.security;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.spi.BroadcastProtocol;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Reply;
import dev.earshot.testkit.TestNetwork;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Lookup's channels to neighbours that keep their links and never acknowledge. */
class UnacknowledgedLookupsTest implements Channels.Listener {
  private final TestNetwork net = new TestNetwork(1);
  private final List<Context> contexts = new ArrayList<>();
  private final List<Link> resets = new ArrayList<>();

  @Test
  void allChannelsTogetherHold32MiB() {
    for (String id : List.of("hub", "a", "b", "c")) {
      net.start(net.builder(id).with(Provider.class, new Deaf()));
    }
    List.of("a", "b", "c").forEach(id -> net.sim.link("hub", id));
    net.run(5);
    Context hub = contexts.get(0);
    Channels channels = new Channels(hub, this);
    ByteBuffer message = ByteBuffer.allocate(Channels.MAX_MESSAGE_BYTES);

    long most = 0;
    for (int i = 0; i < 250; i++) {
      hub.after(0, () -> hub.links().forEach(link -> channels.send(link, message.duplicate())));
      net.run(0.1);
      most = Math.max(most, hub.links().stream().mapToLong(channels::backlog).sum());
    }

    assertThat(most).isBetween(31L << 20, 32L << 20);
    assertThat(resets).isNotEmpty();
  }

  @Override
  public void onMessage(Link from, int type, ByteBuffer body) {}

  @Override
  public void onSilent(Link link) {}

  @Override
  public void onReset(Link link) {
    resets.add(link);
  }

  /** Lends the test its context, and ignores every frame. */
  private final class Deaf implements Provider<BroadcastProtocol>, BroadcastProtocol {
    @Override
    public Class<BroadcastProtocol> kind() {
      return BroadcastProtocol.class;
    }

    @Override
    public String name() {
      return "deaf";
    }

    @Override
    public int wireId() {
      return 0x4f;
    }

    @Override
    public BroadcastProtocol create(Context context) {
      contexts.add(context);
      return this;
    }

    @Override
    public void onFrame(Link from, ByteBuffer frame) {}

    @Override
    public void deliverTo(Recipient recipient) {}

    @Override
    public void broadcast(String topic, byte[] payload, Reply<Void> sent) {}
  }
}
