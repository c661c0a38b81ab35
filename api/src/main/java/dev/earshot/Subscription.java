package dev.earshot;

/** Something that goes on until it is closed: a listener, an offer or a timer. */
@FunctionalInterface
public interface Subscription extends AutoCloseable {
  /** Ends it. Closing twice does no harm. */
  @Override
  void close();
}
