module example {
  requires dev.earshot;
}
