package dev.earshot.bench.status;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.bench.StudyProvider;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The paper's baselines, in which a node floods its own status and nobody passes on another's
 * later. It is for the simulator's one thread, and for nodes that never restart.
 *
 * <pre>
 * origin | flood number varint | status text
 * </pre>
 */
final class Flooding implements StatusProtocol {
  private static final int[] TABLE_4_3 = {
    10, 10, 10, 20, 20, 25, 30, 50, 50, 75, 75, 100, 100, 150, 150, 150
  };

  static final List<StudyProvider<StatusProtocol>> PROVIDERS =
      List.of(
          provider("flood-once", new Rules(neighbors -> 0, Integer.MAX_VALUE)),
          provider("flood-10s", new Rules(neighbors -> 10, Integer.MAX_VALUE)),
          provider(
              "flood-adaptive", new Rules(neighbors -> TABLE_4_3[Math.min(neighbors, 15)], 3)));

  /**
   * What tells the baselines apart.
   *
   * @param secondsToNext from the number of neighbours to the pause before a repeat, or 0 for none
   * @param enoughCopies further copies after which a node does not forward
   */
  private record Rules(IntUnaryOperator secondsToNext, int enoughCopies) {}

  private record Heard(NodeId id, long run, long number, String status, long issuedNanos)
      implements StatusProtocol.Entry {
    @Override
    public boolean isGone() {
      return false;
    }
  }

  private final Rules rules;
  private final Context context;
  private final Map<NodeId, Heard> latest = new LinkedHashMap<>();
  private final Map<Heard, Integer> copies = new LinkedHashMap<>();
  private Consumer<Entry> changes = entry -> {};
  private Subscription repeat = () -> {};
  private long floods;

  private static StudyProvider<StatusProtocol> provider(String name, Rules rules) {
    return new StudyProvider<>(StatusProtocol.class, name, 0x38, c -> new Flooding(rules, c));
  }

  private Flooding(Rules rules, Context context) {
    this.rules = rules;
    this.context = context;
  }

  @Override
  public void setStatus(String status) {
    Origin self = context.self();
    Heard own = new Heard(self.id(), self.run(), ++floods, status, context.nanos());
    latest.put(self.id(), own);
    send(own);
    repeat.close();
    int seconds = rules.secondsToNext.applyAsInt(context.links().size());
    if (seconds > 0) {
      repeat = context.after(Duration.ofSeconds(seconds), () -> setStatus(status));
    }
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    Origin origin = Wire.getOrigin(frame);
    long number = Wire.getVarlong(frame);
    Heard held = latest.get(origin.id());
    if (held != null && number <= held.number) {
      copies.computeIfPresent(held, (heard, count) -> count + 1);
      return;
    }
    String status = Wire.getText(frame, Limits.KEY_BYTES);
    Heard heard = new Heard(origin.id(), origin.run(), number, status, context.nanos());
    latest.put(heard.id, heard);
    changes.accept(heard);
    if (rules.enoughCopies == Integer.MAX_VALUE) {
      send(heard);
    } else {
      copies.put(heard, 0);
      context.after(context.random().nextLong(1_000_000_000), () -> forward(heard));
    }
  }

  private void forward(Heard heard) {
    Integer count = copies.remove(heard);
    if (count != null && count < rules.enoughCopies) {
      send(heard);
    }
  }

  private void send(Heard heard) {
    if (!context.links().isEmpty()) {
      ByteBuffer frame = ByteBuffer.allocate(64);
      Wire.putOrigin(frame, new Origin(heard.id, heard.run));
      Wire.putVarint(frame, heard.number);
      Wire.putText(frame, heard.status);
      context.multicast(frame.flip(), Priority.NORMAL);
    }
  }

  @Override
  public void reportTo(Consumer<Entry> changes) {
    this.changes = changes;
  }

  @Override
  public @Nullable Entry entry(NodeId id) {
    return latest.get(id);
  }

  @Override
  public void forEachEntry(Consumer<Entry> visitor) {
    latest.values().forEach(visitor);
  }
}
