package dev.earshot.core.service;

import dev.earshot.core.config.Kind;
import dev.earshot.core.link.Introduction;
import dev.earshot.core.link.PeerLink;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Link;
import dev.earshot.spi.Protocol;
import java.util.function.Consumer;

/** A running protocol, with what the node needs to route links and frames to it. */
public final class Service {
  final Kind kind;
  final String name;
  final Protocol protocol;

  /** What an introduction says of it: its wire id and its shape. */
  final int code;

  private final ProviderContext context;
  private final ProtocolThread loop;

  Service(Kind kind, String name, Protocol protocol, ProviderContext context, ProtocolThread loop) {
    this.kind = kind;
    this.name = name;
    this.protocol = protocol;
    this.code = Introduction.service(context.wireId, protocol.shape());
    this.context = context;
    this.loop = loop;
  }

  public int wireId() {
    return context.wireId;
  }

  /** Calls the protocol so that its exception does not keep others from being called. */
  public void tell(Consumer<Protocol> call) {
    loop.guard(() -> call.accept(protocol));
  }

  void onLinkUp(PeerLink link) {
    boolean shared = link.introduction.services().contains(code);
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
