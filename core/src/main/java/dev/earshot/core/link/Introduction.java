package dev.earshot.core.link;

import dev.earshot.NodeId;
import dev.earshot.core.security.Aliases;
import dev.earshot.spi.Hashes;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a node introduces itself to a neighbour.
 *
 * <pre>
 * alias count 1 | the name if that is 0, else aliases 8 each | service count 1 | services 3 each
 * | revision 1, unless it is 0
 * </pre>
 *
 * @param name null for a private node
 * @param aliases empty unless it is private
 * @param services for each protocol that it runs: the wire id, then 16 bits of its shape's hash
 * @param revision of the wire format
 */
public record Introduction(
    @Nullable NodeId name, List<Long> aliases, List<Integer> services, int revision) {

  private static final int MAX_SERVICES = 16;

  public static int service(int wireId, String shape) {
    return wireId << 16 | ((int) Hashes.of(shape) & 0xffff);
  }

  public static int wireIdOf(int service) {
    return service >>> 16;
  }

  /** Returns the presence tokens that stand for the node's id. */
  long[] tokens() {
    return name != null
        ? new long[] {name.fingerprint()}
        : aliases.stream().mapToLong(Long::longValue).toArray();
  }

  long runToken(long run) {
    return Hashes.of(tokens()[0], run);
  }

  ByteBuffer encode() {
    FrameWriter out = new FrameWriter().int8(aliases.size());
    aliases.forEach(out::int64);
    if (name != null) {
      out.text(name.value());
    }
    out.int8(services.size());
    services.forEach(service -> out.int8(wireIdOf(service)).int16(service));
    return out.int8(revision).toBuffer();
  }

  static Introduction decode(ByteBuffer in) {
    List<Long> aliases = new ArrayList<>();
    for (int left = Wire.getVarint(in, Aliases.MAX_ALIASES); left > 0; left--) {
      aliases.add(in.getLong());
    }
    NodeId name = aliases.isEmpty() ? Wire.getId(in) : null;
    List<Integer> services = new ArrayList<>();
    for (int left = Wire.getVarint(in, MAX_SERVICES); left > 0; left--) {
      services.add(Wire.getByte(in) << 16 | in.getChar());
    }
    int revision = in.hasRemaining() ? Wire.getByte(in) : 0;
    return new Introduction(name, List.copyOf(aliases), List.copyOf(services), revision);
  }
}
