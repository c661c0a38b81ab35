module light {
  requires dev.earshot;
}
