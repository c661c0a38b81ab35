package dev.earshot.speed.table;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.NodeId;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Claim} with what relays keep beside it. A node holds one for every name and hears most
 * of them several times, so the claim stays encoded until someone asks.
 *
 * <pre>
 * claim length varint | claim | rank varint | age in seconds varint | lease left in seconds varint
 * </pre>
 */
public final class Row implements StatusProtocol.Entry {
  public static final long SECOND_NANOS = SECONDS.toNanos(1);
  public static final int MAX_AGE_SECONDS = (int) DAYS.toSeconds(3650);
  public static final int MAX_LEASE_SECONDS = (int) DAYS.toSeconds(7);

  /** The id's fingerprint. */
  public final long key;

  /** Orders the runs of one id, where their ages are too close to tell. */
  final int rank;

  /** When the origin made the claim, or last repeated it. */
  public long issuedAt;

  /** When the row lapses, unless the origin renews it. */
  public long leaseEnd;

  /** Whether it counts in the digest and is passed on, or is only remembered here. */
  public boolean shared;

  private final byte[] bytes;
  private int hash;
  private @Nullable Claim decoded;

  public Row(byte[] bytes, int rank, long issuedAt, long leaseEnd) {
    this.key = Claim.keyOf(bytes);
    this.bytes = bytes;
    this.rank = rank;
    this.issuedAt = issuedAt;
    this.leaseEnd = leaseEnd;
  }

  /** Reads a row whose claim is yet to be checked by {@link #peek}. */
  public static Row read(ByteBuffer in, long now) {
    byte[] bytes = Wire.getBytes(in, Wire.getVarint(in, Claim.MAX_BYTES));
    int rank = Wire.getVarint(in, Integer.MAX_VALUE);
    long issuedAt = now - SECOND_NANOS * Wire.getVarint(in, MAX_AGE_SECONDS);
    return new Row(
        bytes, rank, issuedAt, now + SECOND_NANOS * Wire.getVarint(in, MAX_LEASE_SECONDS));
  }

  public ByteBuffer encode(long now) {
    FrameWriter out = new FrameWriter().varint(bytes.length).bytes(bytes).varint(rank);
    return out.varint(ageSeconds(now)).varint(leaseSeconds(now)).toBuffer();
  }

  public int ageSeconds(long now) {
    return seconds(now - issuedAt, MAX_AGE_SECONDS);
  }

  public int leaseSeconds(long now) {
    return seconds(leaseEnd - now, MAX_LEASE_SECONDS);
  }

  private static int seconds(long nanos, int max) {
    return (int) Math.max(0, Math.min(max, (nanos + SECOND_NANOS / 2) / SECOND_NANOS));
  }

  /** Returns the first half of a key, by which short messages name a row. */
  public static int prefixOf(long key) {
    return (int) (key >>> Integer.SIZE);
  }

  /** Returns the hash of claim and rank, which is the row's share of a digest. */
  public int hash() {
    if (hash == 0) {
      long sum = rank;
      for (byte b : bytes) {
        sum = Hashes.of(sum, b);
      }
      hash = (int) sum;
    }
    return hash;
  }

  /** Orders rows by their claims' bytes; 0 means that the claims are the same. */
  public int compareClaims(Row other) {
    return Arrays.compareUnsigned(bytes, other.bytes);
  }

  Row withRank(int newRank) {
    return newRank == rank ? this : new Row(bytes, newRank, issuedAt, leaseEnd);
  }

  /** Returns the lowest rank that beats this row's, short of overflow. */
  int rankAbove() {
    return Math.max(rank, rank + 1);
  }

  /** Tells whether the claim may pass as that of its id. */
  boolean isAdmitted(Signatures signatures) {
    return Claim.isAdmitted(bytes, peek().origin().id(), signatures);
  }

  /** Decodes and checks the claim, without holding on to the result. */
  public Claim peek() {
    Claim claim = decoded;
    if (claim == null) {
      claim = Claim.decode(bytes);
      Wire.require(claim.origin().id().fingerprint() == key, "id is not in NFC");
    }
    return claim;
  }

  /** Threads may race here: a claim is immutable, and any copy will do. */
  private Claim claim() {
    Claim claim = peek();
    decoded = claim;
    return claim;
  }

  @Override
  public NodeId id() {
    return claim().origin().id();
  }

  @Override
  public long run() {
    return claim().origin().run();
  }

  @Override
  public @Nullable String status() {
    return claim().status();
  }

  @Override
  public boolean isGone() {
    return claim().gone();
  }

  @Override
  public boolean cannotSeal() {
    return !claim().seals();
  }

  @Override
  public long issuedNanos() {
    return issuedAt;
  }

  /** Returns the lease that the setting asks for. Its default grows on a slow link, up to a day. */
  public static long leaseNanos(Context context, Setting<Duration> lease) {
    return Math.max(
        context.get(lease).toNanos(), Math.min(DAYS.toNanos(1), context.stretched(lease)));
  }
}
