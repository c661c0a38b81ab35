spring.application.name: kitchen
server.port: 0
earshot:
  network: diner
  service.withdrawal-delay: 0s
management:
  endpoint.health.show-details: always
  endpoints.web.exposure.include: health, metrics
