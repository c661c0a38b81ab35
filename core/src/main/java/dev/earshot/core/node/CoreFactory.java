package dev.earshot.core.node;

import dev.earshot.Earshot;
import dev.earshot.spi.NodeFactory;

/** The entry that ServiceLoader finds. */
public final class CoreFactory implements NodeFactory {
  @Override
  public Earshot.Builder builder(String network) {
    return new NodeBuilder(network);
  }

  @Override
  public Earshot.Builder builder() {
    return new NodeBuilder();
  }
}
