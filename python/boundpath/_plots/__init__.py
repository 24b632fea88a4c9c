"""Networks and paths to look at: images by matplotlib, web pages by plotly, and GeoJSON.

`scene` decides what is drawn, and `image` and `page` draw it. To colour edges by a value, give
`map.draw` a `scene.Shading`.
"""
