openapi: 3.0.3
info: {title: Ferry, version: 1.0.0}
paths: {$ref: paths.yaml}
components:
  securitySchemes:
    login: {type: oauth2, flows: {password: {tokenUrl: /token, scopes: {read: Read}}}}
  schemas:
    Vehicle:
      properties: {kind: {type: string}}
      discriminator:
        propertyName: kind
        mapping:
          car: car.yaml
          #! error[unresolved-reference] there is no file `van.yaml`
          van: van.yaml#/Van
    #! warning[unresolved-reference] the space in this reference
    Spaced: {$ref: 'parts.yaml #/Port'}
    Ticket: {$ref: ticket.yaml}
