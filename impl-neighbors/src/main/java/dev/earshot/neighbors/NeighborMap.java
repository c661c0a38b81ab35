package dev.earshot.neighbors;

import static dev.earshot.neighbors.NodeClock.MICRO;

import dev.earshot.NodeId;
import dev.earshot.spi.Limits;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The virtual node's answer to one node: its spells from the start of the round on.
 *
 * <pre>
 * whole, 0 or 1 | for each source: id, as text | count | for each spell: blind, 0 or 1 | start | end
 * </pre>
 *
 * <p>Numbers are varints, and times microseconds since the start of the round.
 *
 * @param whole whether the virtual node collected all through the round before, and met the asker
 * @param spells by the node that they come from; the asker's own are the gaps in its track
 */
record NeighborMap(boolean whole, Map<NodeId, List<Spell>> spells) {
  static final NeighborMap NOTHING = new NeighborMap(false, Map.of());

  private static final int SPELL_BYTES = 1 + 2 * 9;

  /** Matches one plan with all the others over a period: Algorithm 2's GetNeighbors. */
  static NeighborMap match(Plan own, List<Plan> all, double radius, Spell period, boolean whole) {
    Map<NodeId, List<Spell>> spells = new LinkedHashMap<>();
    for (Plan other : all) {
      List<Spell> found =
          other.id.equals(own.id)
              ? own.track.gaps(period.start())
              : Meetings.between(own.track, other.id, other.track, radius, period.start());
      List<Spell> kept = new ArrayList<>();
      found.forEach(spell -> Spell.append(kept, spell.within(period.start(), period.end())));
      if (!kept.isEmpty()) {
        spells.put(other.id, kept);
      }
    }
    return new NeighborMap(whole, spells);
  }

  /** Returns its bytes. Sources that do not fit a parcel are left out, and it is then not whole. */
  byte[] write(long roundStart) {
    long most = 1;
    for (List<Spell> list : spells.values()) {
      most += sizeLimit(list);
    }
    ByteBuffer out = ByteBuffer.allocate((int) Math.min(most, Parcels.MAX_BODY));
    out.put((byte) (whole ? 1 : 0));
    spells.forEach(
        (source, list) -> {
          if (out.remaining() < sizeLimit(list)) {
            out.put(0, (byte) 0);
            return;
          }
          Wire.putText(out, source.value());
          Wire.putVarint(out, list.size());
          for (Spell spell : list) {
            Wire.putVarint(out, spell.peer() == null ? 1 : 0);
            Wire.putVarint(out, (spell.start() - roundStart + MICRO - 1) / MICRO);
            Wire.putVarint(out, (spell.end() - roundStart + MICRO - 1) / MICRO);
          }
        });
    return Arrays.copyOf(out.array(), out.position());
  }

  private static int sizeLimit(List<Spell> list) {
    return 2 + Limits.ID_BYTES + 5 + SPELL_BYTES * list.size();
  }

  /** Reads a map whose spells must lie within the period, which starts with the round. */
  static NeighborMap read(byte[] body, Spell period) {
    ByteBuffer in = ByteBuffer.wrap(body);
    boolean whole = Wire.getVarint(in, 1) == 1;
    Map<NodeId, List<Spell>> spells = new LinkedHashMap<>();
    while (in.hasRemaining()) {
      NodeId source = Wire.getId(in);
      List<Spell> list = new ArrayList<>();
      long before = 0;
      for (int left = Wire.getVarint(in, body.length); left > 0; left--) {
        NodeId peer = Wire.getVarint(in, 1) == 1 ? null : source;
        long start = Wire.getVarlong(in);
        long end = Wire.getVarlong(in);
        Wire.require(before <= start && start <= end, "spells out of order");
        Wire.require(end <= (period.end() - period.start()) / MICRO, "spell past the period");
        list.add(new Spell(peer, period.start() + start * MICRO, period.start() + end * MICRO));
        before = end;
      }
      spells.put(source, list);
    }
    return new NeighborMap(whole, spells);
  }
}
