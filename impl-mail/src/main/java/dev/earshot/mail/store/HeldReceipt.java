package dev.earshot.mail.store;

import dev.earshot.NodeId;
import dev.earshot.mail.format.Bits128;
import dev.earshot.mail.format.Receipt;
import org.jspecify.annotations.Nullable;

/** A receipt that this node holds, and how far it is still to be passed on. */
public final class HeldReceipt {
  /** The share of a receipt that has to find its way back. */
  public static final int FULL_SHARE = 32;

  public final Receipt receipt;
  public final Bits128 mailId;

  /** When the mail's lifetime ends, on the {@link MailClock}. After that it is only asked for. */
  public final long until;

  /** Who handed it over in this run, and so needs no copy. */
  public @Nullable NodeId giver;

  /** How many copies this one stands for, or 0 if it only goes to those who hold the mail. */
  int share;

  /** The author, while it is known and has not been told. */
  @Nullable NodeId owedTo;

  /** Its place among the receipts that are spreading. */
  long listed;

  public HeldReceipt(Receipt receipt, long until, int share) {
    this.receipt = receipt;
    this.mailId = receipt.mailId();
    this.until = until;
    this.share = Math.min(share, FULL_SHARE);
  }

  public long key() {
    return mailId.high();
  }

  public long listed() {
    return listed;
  }

  public int share() {
    return share;
  }
}
