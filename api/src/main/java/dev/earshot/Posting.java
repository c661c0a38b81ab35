package dev.earshot;

import java.util.concurrent.CompletableFuture;

/**
 * One piece of {@link Mail} that this node has posted. Apps do not implement this interface.
 *
 * <p>Each call gives a future of its own, so a timeout on one does not end the posting.
 */
public interface Posting {
  /** Returns the id that the reader sees as {@link Message#postingId}. It outlasts a restart. */
  String id();

  /** Returns the node that it is for. */
  NodeId reader();

  /** Tells whether it is sealed from end to end, so that only the reader can open it. */
  boolean isSealed();

  /**
   * Completes once it is in {@code mail.folder} and safe from a crash, or without a folder, in
   * memory. If this fails with anything but {@code CLOSED}, the mail was not sent and never will
   * be.
   */
  CompletableFuture<Void> stored();

  /**
   * Completes when the receipt is back, which says that the reader's listener has run. Fails with
   * {@code NO_RECEIPT} when the lifetime is over, though the mail may have arrived. Fails with
   * {@code CLOSED} when the node closes; mail in a folder goes on in the next run.
   */
  CompletableFuture<Void> delivered();

  /**
   * Takes it out of the outbox, and cancels the futures that are still open. Copies that other
   * nodes carry may still arrive.
   */
  void cancel();
}
