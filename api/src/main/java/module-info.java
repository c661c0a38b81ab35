import org.jspecify.annotations.NullMarked;

/** What apps compile against, and the contracts that providers fulfil. */
@NullMarked
module dev.earshot.api {
  requires static transitive org.jspecify;

  exports dev.earshot;
  exports dev.earshot.spi;

  uses dev.earshot.spi.NodeFactory;
}
