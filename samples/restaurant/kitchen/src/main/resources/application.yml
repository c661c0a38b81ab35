spring.application.name: kitchen   # the name under which tills find it
server.port: 0                     # any free port; the real one is advertised
cook: somebody

earshot:
  network: restaurant
  service.over-mesh: true          # also for tills to which no IP route leads
