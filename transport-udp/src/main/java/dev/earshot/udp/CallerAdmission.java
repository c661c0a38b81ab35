package dev.earshot.udp;

import dev.earshot.spi.Context;
import dev.earshot.udp.socket.Endpoint;
import io.vertx.core.buffer.Buffer;

/**
 * Makes recipients of callers: nodes that send to this one, but that its multicasts do not reach. A
 * caller's address is validated first.
 */
record CallerAdmission(
    Context context,
    AddressValidator validator,
    Recipients recipients,
    LastBroadcast lastBroadcast) {
  void onCall(Endpoint from, Buffer datagram) {
    // To challenge a datagram that is no longer than the challenge would amplify spoofed traffic.
    if (datagram.length() > AddressValidator.MESSAGE_BYTES) {
      validator.whenValidated(from, () -> admit(from));
    }
  }

  private void admit(Endpoint caller) {
    int before = recipients.size();
    if (!recipients.heardCaller(caller)) {
      context.warnOnce(
          "udp callers limit",
          "More than %d nodes call this one by unicast; the others get no answer."
              .formatted(Recipients.MAX_CALLERS));
    } else if (recipients.size() > before) {
      lastBroadcast.resend(caller::send);
    }
  }
}
