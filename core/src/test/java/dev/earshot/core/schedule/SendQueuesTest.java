package dev.earshot.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.core.io.Addressee;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SendQueuesTest {
  private record Peer(long run, Object address, int revision) implements Addressee {}

  private final SendQueues queues = new SendQueues();
  private final Peer a = new Peer(1, "a", 1);
  private final Peer b = new Peer(2, "b", 1);

  private void fill(Addressee to, Lane lane) {
    assertThat(queues.offer(to, lane, 0x10, ByteBuffer.allocate(100), 1_000)).isTrue();
  }

  private List<Addressee> serve(int turns) {
    List<Addressee> served = new ArrayList<>();
    for (int i = 0; i < turns; i++) {
      SendQueue next = queues.next(Set.of()).queue();
      served.add(next.addressee);
      queues.onServed(next, true);
    }
    return served;
  }

  @Test
  void priorityHoldsAcrossMulticastAndUnicastButStarvesNothing() {
    fill(null, Lane.BULK);
    fill(a, Lane.NORMAL);
    List<Addressee> served = serve(12);
    assertThat(served).startsWith(a, a, a, a).containsNull();
    assertThat(served).filteredOn(a::equals).hasSize(10);
  }

  @Test
  void neighboursTakeTurns() {
    fill(a, Lane.BULK);
    fill(b, Lane.BULK);
    assertThat(serve(4)).containsExactly(a, b, a, b);
  }

  @Test
  void aFullLaneRefusesAndLeavesTheOthersTheirRoom() {
    assertThat(queues.offer(a, Lane.BULK, 0x10, ByteBuffer.allocate(950), 1_000)).isTrue();
    assertThat(queues.offer(a, Lane.BULK, 0x10, ByteBuffer.allocate(100), 1_000)).isFalse();
    fill(a, Lane.NORMAL);
    fill(b, Lane.BULK);
  }

  @Test
  void aLowerLaneOfOneQueueGetsDatagramsToItself() {
    fill(null, Lane.CONTROL);
    fill(null, Lane.NORMAL);
    List<List<Lane>> lanes = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      lanes.add(queues.next(Set.of()).lanes());
      queues.onServed(queues.toAll, true);
    }
    assertThat(lanes).anyMatch(turn -> turn.contains(Lane.NORMAL) && !turn.contains(Lane.CONTROL));
  }
}
