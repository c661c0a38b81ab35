package dev.earshot.udp;

import dev.earshot.spi.Context;
import dev.earshot.udp.socket.Endpoint;

/**
 * Makes recipients of callers: nodes that send to this one, but that its multicasts do not reach.
 * The node must have opened a caller's datagram, and the caller must have proved its address. Safe
 * from any thread.
 */
record CallerAdmission(
    Context context,
    AddressValidator validator,
    Recipients recipients,
    LastBroadcast lastBroadcast) {
  void onOpened(Endpoint from, long run) {
    validator.whenValidated(from, () -> admit(from, run));
  }

  private void admit(Endpoint caller, long run) {
    Recipients.Admission admission = recipients.heardCaller(caller, run);
    if (admission == Recipients.Admission.NEW) {
      lastBroadcast.resend(caller::send);
    } else if (admission == Recipients.Admission.REFUSED) {
      context.warnOnce(
          "udp callers limit",
          ("Too many nodes call this one by unicast, and some get no answer. It has %d places, of"
                  + " which one host may take half.")
              .formatted(Recipients.MAX_CALLERS));
    }
  }
}
