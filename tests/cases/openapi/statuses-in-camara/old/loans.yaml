openapi: 3.0.3
info: {title: Loans, version: 1.0.0, x-camara-commonalities: '0.6'}
paths:
  /loans:
    get:
      responses:
        '200': {description: The loans}
        '206': {description: Some loans}
        '404': {description: No member}
