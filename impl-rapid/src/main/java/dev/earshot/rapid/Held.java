package dev.earshot.rapid;

import dev.earshot.Subscription;
import dev.earshot.toolkit.wire.Fragment;
import org.jspecify.annotations.Nullable;

/** A piece that this node keeps, to pass it on and to repair its neighbours' losses. */
final class Held {
  final Stream stream;
  final long number;
  final Fragment piece;
  final int hops;

  /** When its origin sent it, on this node's clock. The estimate errs on the late side. */
  final long born;

  

  /** How often it was repaired within earshot, and when it last was. */
  int repairs;

  long repairedAt;

  Held(Stream stream, long number, Fragment piece, int hops, long born) {
    this.stream = stream;
    this.number = number;
    this.piece = piece;
    this.hops = hops;
    this.born = born;
  }

  /** Returns the number of the first piece of its message. */
  long first() {
    return number - piece.index();
  }
}
