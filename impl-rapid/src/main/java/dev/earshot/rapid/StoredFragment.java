package dev.earshot.rapid;

import dev.earshot.toolkit.wire.Fragment;

/** A fragment that this node keeps, to pass it on and to repair its neighbours' losses. */
final class StoredFragment {
  final SenderStream stream;
  final long number;
  final Fragment fragment;
  final int hops;

  /** When its origin sent it, on this node's clock. The estimate errs on the late side. */
  final long sentAt;

  /** How often it was repaired by this node or a neighbour, and when it last was. */
  int repairs;

  long repairedAt;

  StoredFragment(SenderStream stream, long number, Fragment fragment, int hops, long sentAt) {
    this.stream = stream;
    this.number = number;
    this.fragment = fragment;
    this.hops = hops;
    this.sentAt = sentAt;
  }

  /** Returns the number of the first fragment of its message. */
  long first() {
    return number - fragment.index();
  }
}
