package dev.earshot;

/** Why a future failed. */
public final class EarshotException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The kinds of failure. No constant will be added. */
  public enum Reason {
    /** The peer is not present, and nothing reached it. */
    ABSENT,
    /** No receipt came back. The message may have arrived. */
    NO_RECEIPT,
    /** The node has more work queued than it allows. */
    OVERLOADED,
    /** The node was closed. */
    CLOSED,
    /** Anything else; the message says what. */
    OTHER
  }

  private final Reason reason;

  /** Creates a failure of that kind. */
  public EarshotException(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }

  /** Returns the kind of failure. */
  public Reason reason() {
    return reason;
  }
}
