package dev.earshot.spi;

import dev.earshot.EarshotException;
import org.jspecify.annotations.Nullable;

/**
 * The protocol's end of a future that the app holds. The node fails it on closing.
 *
 * @param <T> the type of the result
 */
@Experimental
public interface Reply<T> {
  /** Completes the future off the protocol thread, with null for a Void, unless it is done. */
  void complete(@Nullable T value);

  /** Fails the future off the protocol thread, unless it is done. */
  void fail(EarshotException.Reason reason, String message);

  /** Tells whether it was completed, failed or cancelled. */
  boolean isDone();

  /** Sets what to run on the protocol thread if the app cancels the future or ends it itself. */
  void onCancel(Runnable task);
}
