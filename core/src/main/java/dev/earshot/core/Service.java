package dev.earshot.core;

import dev.earshot.spi.Link;
import dev.earshot.spi.Protocol;
import java.util.function.Consumer;

/** A running protocol, with what the node needs to route links and frames to it. */
final class Service {
  final Kind kind;
  final String name;
  final Protocol protocol;

  /** What an identity frame says of it: its wire id and its shape. */
  final int code;

  private final ProviderContext context;
  private final Loop loop;

  Service(Kind kind, String name, Protocol protocol, ProviderContext context, Loop loop) {
    this.kind = kind;
    this.name = name;
    this.protocol = protocol;
    this.code = Identity.service(context.wireId, protocol.shape());
    this.context = context;
    this.loop = loop;
  }

  int wireId() {
    return context.wireId;
  }

  /** Calls the protocol so that its exception does not keep others from being called. */
  void tell(Consumer<Protocol> call) {
    loop.guard(() -> call.accept(protocol));
  }

  void onLinkUp(PeerLink link) {
    boolean shared = link.identity.services().contains(code);
    if (shared) {
      link.shared.add(kind);
    }
    if (shared || kind == Kind.NEIGHBORS) {
      context.addLink(link);
      tell(protocol -> protocol.onLinkUp(link));
    }
  }

  void onLinkDown(PeerLink link, Link.End end) {
    if (context.removeLink(link)) {
      tell(protocol -> protocol.onLinkDown(link, end));
    }
  }

  void onWritable() {
    if (context.takeRefusal()) {
      tell(Protocol::onWritable);
    }
  }
}
