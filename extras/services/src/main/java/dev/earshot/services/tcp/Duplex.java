package dev.earshot.services.tcp;

import java.util.concurrent.CompletableFuture;

/** Bytes both ways, by TCP or by a stream. One read and one write may be open at a time. */
public interface Duplex {
  /** Completes with the next bytes, or with none at the end. */
  CompletableFuture<byte[]> read();

  CompletableFuture<?> write(byte[] bytes);

  CompletableFuture<?> shutdownOutput();

  /** Fails if it breaks while nobody reads or writes, where that can be known. */
  CompletableFuture<?> whenClosed();

  /** Tells whether reads then still end cleanly if, and only if, all had arrived. */
  boolean canBeReadAfterAFailedWrite();

  /** Ends it in an orderly way. */
  void close();

  /** Ends it so that the other end sees an error. */
  void abort(String reason);
}
