import org.jspecify.annotations.NullMarked;

/** The node: envelope, link sensing, listeners, settings and meters. */
@NullMarked
module dev.earshot.core {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;
  requires static micrometer.core;

  uses dev.earshot.spi.Provider;

  provides dev.earshot.spi.NodeFactory with
      dev.earshot.core.node.CoreFactory;
}
