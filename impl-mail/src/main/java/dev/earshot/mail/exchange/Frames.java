package dev.earshot.mail.exchange;

/**
 * The types and codes of mail's frames. A node has one request open with each peer, and the reply
 * repeats its serial.
 *
 * <pre>
 * 0 offer    serial 1 | digest 4 | (key 8, reader's address 4, age in 256ths of the lifetime 1)...
 * 1 answer   serial 1 | 1 if the digests agree, else 0 | nodes met | changes | a verdict 1 each
 * 2 part     key 8 | offset | bytes
 * 3 poll     serial 1 | key 8 | size | share 1 | hops 1 | age in ms
 * 4 progress serial 1 | state 1 | the missing bytes, as ranges
 * 5 receipts serial 1 | (receipt 32, share 1, seconds left 4)...
 * 6 again    serial 1
 * </pre>
 */
final class Frames {
  static final int OFFER = 0;
  static final int ANSWER = 1;
  static final int PART = 2;
  static final int POLL = 3;
  static final int PROGRESS = 4;
  static final int RECEIPTS = 5;

  /** A reader has dropped mail that it had taken, for want of room, and wants it offered again. */
  static final int AGAIN = 6;

  static final int OFFER_HEADER_BYTES = 6;
  static final int OFFERED_BYTES = 13;
  static final int PART_HEADER_BYTES = 12;
  static final int RECEIPTS_HEADER_BYTES = 2;
  static final int RECEIPT_BYTES = 37;

  /** The most entries in an offer, so that its answer fits the smallest frame. */
  static final int MAX_OFFERED = 128;

  static final int AGE_STEPS = 256;

  /** A verdict or a state: the node has the mail already, or does not want it. */
  static final int DECLINED = 0;

  /** A verdict or a state: the node cannot take its own mail just now. */
  static final int LATER = 1;

  /** A verdict, or the state in which bytes are missing. */
  static final int WANTED = 2;

  /** A verdict: wanted by a node that has met the reader. */
  static final int WANTED_HAS_MET = 3;

  /** A state, and the one with which receipts and {@link #AGAIN} are acknowledged. */
  static final int TAKEN = 4;

  private Frames() {}
}
