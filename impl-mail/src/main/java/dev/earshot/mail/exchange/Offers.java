package dev.earshot.mail.exchange;

import dev.earshot.NodeId;
import dev.earshot.mail.exchange.Spray.Candidate;
import dev.earshot.mail.store.Copy;
import dev.earshot.mail.store.MailStore;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one peer has been offered, and what it wants. Its own mail comes first. A neighbour is then
 * told of all that this node held when they met, since it may have receipts for that, and later
 * only of what it might carry.
 */
final class Offers {
  /** A copy that the peer has asked for. The candidate is null if the peer is its reader. */
  record Wanted(Copy copy, @Nullable Candidate candidate) {}

  final Queue<Wanted> wanted = new ArrayDeque<>();

  private final Exchange exchange;
  private final MailStore store;
  private final Path path;

  /** Null on a route, where only the peer's own mail is offered. */
  private final @Nullable Link link;

  private final long listedAtMeeting;

  /** Those for whose mail the peer has had no room, and so gets no more of it in this pass. */
  private final Set<NodeId> authorsPutOff = new HashSet<>();

  private long lastOrder;
  private long lastListed;
  private boolean hasAsked;
  private boolean isFirstAnswer = true;
  private boolean hasPeerOffered;
  private boolean wasPutOff;

  /** Whether the list took more than a frame, and is worth remembering as gone through. */
  private boolean isLong;

  private int peerMet;
  private long peerChanges;

  Offers(Exchange exchange, Path path, @Nullable Link link) {
    this.exchange = exchange;
    this.store = exchange.store;
    this.path = path;
    this.link = link;
    listedAtMeeting = store.lastListed();
  }

  /** Returns the next copies to offer, none if only the digests are to be compared, or null. */
  @Nullable List<Copy> next() {
    int room = (path.frameBytes() - Frames.OFFER_HEADER_BYTES) / Frames.OFFERED_BYTES;
    int limit = Math.min(room, Frames.MAX_OFFERED);
    List<Copy> batch = new ArrayList<>();
    for (Copy copy : store.mailFor(path.peer(), lastOrder)) {
      if (batch.size() == limit) {
        break;
      }
      batch.add(copy);
      lastOrder = copy.order();
    }
    if (link != null
        && !link.isLeaf()
        && batch.isEmpty()
        && !hasAsked
        && store.listedCount() > limit) {
      hasAsked = isLong = true;
      return batch;
    }
    if (link != null) {
      addOthers(batch, limit, link.isLeaf());
    }
    hasAsked |= !batch.isEmpty();
    if (batch.isEmpty() && isLong && link != null) {
      isLong = false;
      exchange.settled.put(link.run(), state());
    }
    return batch.isEmpty() ? null : batch;
  }

  /** A leaf carries nothing, but may have the receipts for what it wrote. */
  private void addOthers(List<Copy> batch, int limit, boolean isLeaf) {
    for (Copy copy : store.listedAfter(lastListed)) {
      if (batch.size() == limit) {
        break;
      }
      lastListed = copy.listed();
      if (!copy.envelope.reader.equals(path.peer())
          && (!isLeaf || copy.envelope.author.equals(path.peer()))
          && (copy.listed() <= listedAtMeeting || isNews(copy))) {
        batch.add(copy);
      }
    }
  }

  private boolean isNews(Copy copy) {
    return !path.peer().equals(copy.giver)
        && !path.peer().equals(copy.envelope.author)
        && !exchange.isInReach(copy.envelope.reader)
        && exchange.spray.isForPresentNeighbors(copy);
  }

  /** Learns of the peer's offer, and tells whether it is the first on this link. */
  boolean onPeersOffer(boolean holdsSame) {
    if (link == null || hasPeerOffered) {
      return false;
    }
    hasPeerOffered = true;
    if (holdsSame) {
      skipList();
      hasAsked = true;
    }
    return true;
  }

  /** The peer holds the same, and is to get the receipts for that. */
  private void skipList() {
    lastListed = Math.max(lastListed, listedAtMeeting);
    store.listedAfter(0).forEach(copy -> exchange.holders.add(path.peer(), copy.key()));
  }

  FrameWriter write(FrameWriter offer, List<Copy> batch) {
    offer.int32(store.digest());
    for (Copy copy : batch) {
      long steps = copy.ageAt(store.clock.millis()) * Frames.AGE_STEPS;
      offer.int64(copy.key()).int32(Meetings.addressOf(copy.envelope.reader));
      offer.int8((int) Math.min(Frames.AGE_STEPS - 1, steps / copy.envelope.lifetimeMillis));
    }
    return offer;
  }

  void onAnswer(List<Copy> batch, ByteBuffer answer) {
    boolean holdsSame = Wire.getByte(answer) == 1;
    int met = Wire.getVarint(answer, Short.MAX_VALUE);
    long changes = Wire.getVarlong(answer);
    byte[] verdicts = Wire.getBytes(answer, batch.size());
    peerMet = met;
    peerChanges = changes;
    if (holdsSame && isFirstAnswer && link != null) {
      skipList();
    } else if (batch.isEmpty() && link != null) {
      Long before = exchange.settled.get(link.run());
      if (before != null && before == state()) {
        lastListed = Math.max(lastListed, listedAtMeeting);
      }
    }
    isFirstAnswer = false;
    for (int i = 0; i < verdicts.length; i++) {
      onVerdict(batch.get(i), verdicts[i]);
    }
  }

  private void onVerdict(Copy copy, int verdict) {
    if (verdict == Frames.LATER) {
      putOff();
    } else if (verdict == Frames.WANTED || verdict == Frames.WANTED_HAS_MET) {
      boolean isReader = copy.envelope.reader.equals(path.peer());
      wanted.add(new Wanted(copy, isReader ? null : candidate(copy, verdict)));
    }
  }

  private Candidate candidate(Copy copy, int verdict) {
    return new Candidate(
        peerMet, verdict == Frames.WANTED_HAS_MET, copy.listed() <= listedAtMeeting);
  }

  /** Returns a hash of all that decides what these two nodes would swap. */
  private long state() {
    long state = peerChanges;
    for (Copy copy : store.listedAfter(0)) {
      int toStranger = exchange.spray.shareFor(copy, new Candidate(peerMet, false, true));
      boolean isInReach = exchange.isInReach(copy.envelope.reader);
      state += Hashes.of(copy.key(), isInReach ? Integer.MIN_VALUE : toStranger);
    }
    return state;
  }

  /** Notes that the peer could not take some of its mail just now. */
  void putOff() {
    wasPutOff = true;
  }

  /** Notes that the peer could not take that copy, which it learns only when it has all of it. */
  void putOff(Copy copy) {
    authorsPutOff.add(copy.envelope.author);
    putOff();
  }

  boolean isPutOff(Copy copy) {
    return authorsPutOff.contains(copy.envelope.author);
  }

  boolean wasPutOff() {
    return wasPutOff;
  }

  /** Has the peer's own mail offered once more. */
  void startOver() {
    lastOrder = 0;
    wasPutOff = false;
    authorsPutOff.clear();
  }
}
