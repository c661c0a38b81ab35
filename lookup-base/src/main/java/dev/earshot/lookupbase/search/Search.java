package dev.earshot.lookupbase.search;

import dev.earshot.Query;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * What an asker wants of every node. A node of revision 0 passes on the query alone.
 *
 * <pre>
 * search = query, [proof, count, digest (8 bytes)...]
 * </pre>
 *
 * @param held for each of some origins, the digest of the answer that the asker has from it
 */
record Search(long id, Query query, Proof proof, List<Long> held) {
  static final int MAX_HELD = 128;

  /** How the asker learns that nobody was missed; see {@link Coverage}. The ordinal is sent. */
  enum Proof {
    /** It does not: the search has a hop limit, or has passed a node of revision 0. */
    NONE,
    CHECKSUM,
    ROLL_CALL
  }

  static Search read(long id, ByteBuffer in) {
    Query query = MessageReader.query(in);
    if (!in.hasRemaining()) {
      return new Search(id, query, Proof.NONE, List.of());
    }
    Proof proof = Proof.values()[Wire.getVarint(in, Proof.values().length - 1)];
    List<Long> held = new ArrayList<>();
    for (int left = Wire.getVarint(in, MAX_HELD); left > 0; left--) {
      held.add(in.getLong());
    }
    return new Search(id, query, proof, held);
  }

  @SuppressWarnings("EnumOrdinal") // The order of Proof is part of the wire format.
  MessageWriter write(MessageWriter out) {
    out.query(query);
    if (proof != Proof.NONE) {
      out.varint(proof.ordinal()).varint(held.size());
      held.forEach(out::int64);
    }
    return out;
  }
}
