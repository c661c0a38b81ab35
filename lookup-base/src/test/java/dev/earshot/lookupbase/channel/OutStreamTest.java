package dev.earshot.lookupbase.channel;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.Wire;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutStreamTest {
  private final List<ByteBuffer> sent = new ArrayList<>();
  private final List<ByteBuffer> delivered = new ArrayList<>();
  private final OutStream out =
      new OutStream(fake(Context.class), fake(Link.class), 0, sent::add, count -> {});
  private long now;

  @Test
  void segmentsThatTheNeighborHadAndForgotAreSentAgain() {
    ByteBuffer message = ByteBuffer.allocate(300);
    out.add(message, () -> true);
    out.send();
    assertThat(sent).hasSize(4);
    sent.remove(0);
    deliverTo(new InStream(0));

    // The neighbour has lost the link and met this node again, which has noticed nothing.
    InStream afresh = new InStream(0);
    for (int round = 0; round < 2; round++) {
      now += SECONDS.toNanos(1);
      out.send();
      deliverTo(afresh);
    }

    assertThat(delivered).containsExactly(message);
    assertThat(out.isIdle()).isTrue();
  }

  @Test
  void aNeighborThatAsksAgainForWhatItHasTakenEndsTheStream() {
    out.add(ByteBuffer.allocate(300), () -> true);
    out.send();
    sent.subList(1, sent.size()).clear();
    deliverTo(new InStream(0));

    InStream afresh = new InStream(0);
    for (int round = 0; round <= OutStream.MAX_WINDOW; round++) {
      assertThat(out.isBeyondRepair()).isFalse();
      now += SECONDS.toNanos(1);
      out.send();
      assertThat(sent).isNotEmpty();
      deliverTo(afresh);
    }

    assertThat(out.isBeyondRepair()).isTrue();
  }

  private void deliverTo(InStream in) {
    for (ByteBuffer segment : sent) {
      skipTypeAndStream(segment);
      delivered.addAll(in.add(Wire.getVarlong(segment), segment.getShort(), segment));
    }
    sent.clear();
    ByteBuffer ack = in.ack();
    skipTypeAndStream(ack);
    out.onAck(Wire.getVarlong(ack), Wire.getVarlong(ack), ack.getShort());
  }

  private static void skipTypeAndStream(ByteBuffer frame) {
    frame.position(2);
  }

  private <T> T fake(Class<T> type) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, args) ->
                switch (method.getName()) {
                  case "nanos" -> now;
                  case "roundNanos", "timeoutNanos" -> 0L;
                  case "loss" -> 0.0;
                  case "preferredFrame" -> 100;
                  case "isSendable" -> true;
                  case "onRoundTrip" -> null;
                  default -> throw new UnsupportedOperationException(method.getName());
                }));
  }
}
