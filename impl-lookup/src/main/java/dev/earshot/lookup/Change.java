package dev.earshot.lookup;

import dev.earshot.NodeId;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.index.Withdrawal;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * News for the holders of a key: an offer, a withdrawal, or with neither that some offers under the
 * key are not copied. In a round that mends, the message carries a stamp.
 *
 * <pre>
 * PUT      = round's tag, key (8 bytes), entry
 * REMOVE   = round's tag, key (8 bytes), withdrawal
 * SKIP_KEY = round's tag, key (8 bytes)
 * STAMPED  = round's tag, origin's number, serial, age, one of those types, what follows its tag
 * </pre>
 */
record Change(Stamp stamp, long key, @Nullable Entry entry, @Nullable Withdrawal withdrawal) {
  /**
   * Orders the changes of one origin, which may take different ways while the tree is repaired.
   *
   * @param member the origin's number
   * @param serial 0 for what is sent at the numbering, which arrives before the tree opens
   * @param madeAt when the origin made it, on this node's clock
   * @param replayed whether it has waited in a log; until then its age is sent as 0
   */
  record Stamp(int member, long serial, long madeAt, boolean replayed) {
    static final Stamp NONE = new Stamp(0, 0, 0, false);

    static Stamp read(ByteBuffer in, long now) {
      int member = Wire.getVarint(in, Members.MAX_MEMBER);
      long serial = Wire.getVarlong(in);
      long age = MessageReader.age(in);
      return new Stamp(member, serial, now - age, age > 0);
    }

    MessageWriter write(MessageWriter out, long now) {
      return out.varint(member).varint(serial).age(replayed ? now - madeAt : 0);
    }
  }

  /** What a later change replaces. An unsigned change never replaces a signed one. */
  record Subject(long key, long id, @Nullable NodeId signer) {}

  Subject subject() {
    if (entry != null) {
      return new Subject(key, entry.id(), entry.signature().exists() ? entry.origin().id() : null);
    }
    return withdrawal != null
        ? new Subject(key, withdrawal.id(), withdrawal.signer())
        : new Subject(key, stamp.member(), null);
  }

  Change asReplayed() {
    Stamp late = new Stamp(stamp.member(), stamp.serial(), stamp.madeAt(), true);
    return new Change(late, key, entry, withdrawal);
  }

  /** Returns about how many bytes it takes. */
  int size() {
    return entry != null ? entry.size() : withdrawal != null ? withdrawal.size() : 0;
  }

  ByteBuffer toMessage(TreePosition position, long now) {
    int type =
        entry != null
            ? MessageTypes.PUT
            : withdrawal != null ? MessageTypes.REMOVE : MessageTypes.SKIP_KEY;
    MessageWriter out = position.round().message(position.mends() ? MessageTypes.STAMPED : type);
    if (position.mends()) {
      stamp.write(out, now).int8(type);
    }
    out.int64(key);
    if (entry != null) {
      out.entry(entry.asCopy(), now);
    } else if (withdrawal != null) {
      withdrawal.write(out);
    }
    return out.toBuffer();
  }
}
