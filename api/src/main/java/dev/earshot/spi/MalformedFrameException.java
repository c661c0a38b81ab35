package dev.earshot.spi;

/** Thrown by a protocol to have a frame counted and dropped. */
@Experimental
public final class MalformedFrameException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Creates one without a stack trace, since junk may arrive at any rate. */
  public MalformedFrameException(String message) {
    super(message, null, false, false);
  }
}
