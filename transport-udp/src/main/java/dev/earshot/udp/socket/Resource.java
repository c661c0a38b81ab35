package dev.earshot.udp.socket;

import io.vertx.core.Future;

/** One or more sockets that open and close together. */
interface Resource {
  Future<?> close();
}
