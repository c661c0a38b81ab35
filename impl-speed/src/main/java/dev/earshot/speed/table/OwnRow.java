package dev.earshot.speed.table;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Origin;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.Text;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps this node's claim in the table, against the rows of other runs with its id.
 *
 * <p>Against an earlier run the node bids: it issues its row with a higher rank. A run that has
 * spoken since this one began is a second device: both report that and have presence announce their
 * runs, and the lower run then leaves the name to the higher for as long as that is present.
 */
public final class OwnRow {
  private static final int PROMPT_BIDS = 2;
  private static final long BID_SPACING_NANOS = 4 * Row.SECOND_NANOS;
  private static final long BID_RESET_NANOS = 600 * Row.SECOND_NANOS;

  private final Context context;
  private final StatusTable table;
  private final LongSupplier leaseNanos;
  private final Consumer<Row> spread;
  private final Counter outbid;
  private @Nullable Row issued;
  private @Nullable String status;
  private boolean gone;
  private long version;
  private long startedAt;
  private long lastBidAt;
  private int bids;
  private boolean clash;

  OwnRow(Context context, StatusTable table, LongSupplier leaseNanos, Consumer<Row> spread) {
    this.context = context;
    this.table = table;
    this.leaseNanos = leaseNanos;
    this.spread = spread;
    outbid = context.counter("status.outbid");
  }

  public long key() {
    return context.self().id().fingerprint();
  }

  public void start() {
    startedAt = context.nanos();
    issue(0);
  }

  /** Returns the table's row for this node, unless another run has the name. */
  public @Nullable Row row() {
    Row held = table.rows.get(key());
    return held != null && issued != null && held.compareClaims(issued) == 0 ? held : null;
  }

  void setStatus(String newStatus) {
    if (!Objects.equals(status, newStatus)) {
      status = newStatus;
      reissue();
    }
  }

  public void sayGoodbye() {
    gone = true;
    reissue();
  }

  private void reissue() {
    Row row = row();
    if (row != null) {
      issue(row.rank);
    } else {
      defend();
    }
  }

  /** Learns of a row that the table has been offered. */
  public void onHeard(Row heard, StatusTable.Outcome outcome) {
    if (heard.key != key()) {
      return;
    }
    if (outcome == StatusTable.Outcome.FORGED) {
      outbidUnsigned(heard);
      return;
    }
    if (!clash
        && heard.peek().origin().run() != context.self().run()
        && Precedence.isSurelyAfter(heard.issuedAt, startedAt, context.nanos())) {
      clash = true;
      context.announceRun();
      context.warnOnce(
          "status clash",
          "Another device runs with the same id, %s. Peers see only one of them; give each its own."
              .formatted(Text.quote(context.self().id().value())));
    }
    defend();
  }

  /** Takes the name back if it is lost, and a bid is due. */
  public void defend() {
    if (row() != null) {
      return;
    }
    Row rival = table.rows.get(key());
    if (rival == null) {
      issue(0);
    } else if (!yieldsTo(rival) && takeBid()) {
      if (rival.run() == context.self().run()) {
        version = Math.max(version, rival.peek().version() + 1);
      }
      issue(rival.rankAbove());
    }
  }

  /** Nodes that do not know this node's key have taken the row, perhaps of a run that had none. */
  private void outbidUnsigned(Row rival) {
    Row row = row();
    if (row != null && rival.rank >= row.rank && rival.rank < Integer.MAX_VALUE / 2 && takeBid()) {
      issue(rival.rankAbove());
    }
  }

  private boolean takeBid() {
    long now = context.nanos();
    if (now - lastBidAt > BID_RESET_NANOS) {
      bids = 0;
    }
    if (bids >= PROMPT_BIDS && now - lastBidAt < BID_SPACING_NANOS * (bids - PROMPT_BIDS + 1)) {
      return false;
    }
    bids++;
    lastBidAt = now;
    outbid.increment();
    return true;
  }

  private boolean yieldsTo(Row rival) {
    return clash
        && rival.run() > context.self().run()
        && !rival.isGone()
        && !table.hasLapsed(rival)
        && context.isPresent(new Origin(rival.id(), rival.run()));
  }

  private void issue(int rank) {
    long now = context.nanos();
    Signatures signatures = context.signatures();
    byte[] claim =
        new Claim(context.self(), version, status, gone, signatures.signs()).signedBy(signatures);
    version = Math.max(version, version + 1);
    issued = new Row(claim, rank, now, now + leaseNanos.getAsLong());
    table.put(issued);
    spread.accept(issued);
  }
}
