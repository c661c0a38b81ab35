package dev.earshot.spi;

import dev.earshot.EarshotException;
import java.util.Objects;
import java.util.function.Function;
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

  /** Returns a reply that takes another type, which is never null, and converts it for this one. */
  default <S> Reply<S> from(Function<S, T> convert) {
    Reply<T> target = this;
    return new Reply<>() {
      @Override
      public void complete(@Nullable S value) {
        target.complete(convert.apply(Objects.requireNonNull(value)));
      }

      @Override
      public void fail(EarshotException.Reason reason, String message) {
        target.fail(reason, message);
      }

      @Override
      public boolean isDone() {
        return target.isDone();
      }

      @Override
      public void onCancel(Runnable task) {
        target.onCancel(task);
      }
    };
  }
}
