package dev.earshot.core.service;

import dev.earshot.core.config.Kind;
import dev.earshot.core.link.Introduction;
import dev.earshot.core.link.PeerLink;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Link;
import dev.earshot.spi.Protocol;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A running protocol, with what the node needs to route links and frames to it. */
public final class Service {
  final Kind kind;
  final String name;
  final Protocol protocol;

  /** What an introduction says of it: its wire id and its shape. */
  final int code;

  private final ProviderContext context;
  private final ProtocolThread loop;
  private final Map<PeerLink, ServiceLink> views = new HashMap<>();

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

  /** Tells whether the neighbour runs the same protocol in the same shape. */
  boolean isSharedBy(PeerLink link) {
    for (int theirs : link.introduction.services()) {
      if (theirs == code) {
        return true;
      }
    }
    return false;
  }

  /** Returns the link as the protocol knows it, or null if it is not to use it. */
  @Nullable Link viewOf(PeerLink link) {
    return views.get(link);
  }

  /** Brings the link up or down for the protocol, by what the two ends are doing now. */
  void review(PeerLink link, boolean isSideLink) {
    boolean observes = kind == Kind.NEIGHBORS;
    if (isSideLink && !protocol.usesSideLinks()) {
      onLinkDown(link, Link.End.LOST);
    } else if (link.isAsleep() && kind != Kind.PRESENCE && !observes) {
      onLinkDown(link, Link.End.GOODBYE);
    } else if ((observes || isSharedBy(link)) && !views.containsKey(link)) {
      ServiceLink view = new ServiceLink(link);
      views.put(link, view);
      context.addLink(view);
      tell(protocol -> protocol.onLinkUp(view));
    }
  }

  void onLinkDown(PeerLink link, Link.End end) {
    ServiceLink view = views.remove(link);
    if (view != null) {
      view.close();
      context.removeLink(view);
      tell(protocol -> protocol.onLinkDown(view, end));
    }
  }

  void onWritable() {
    if (context.takeRefusal()) {
      tell(Protocol::onWritable);
    }
  }
}
