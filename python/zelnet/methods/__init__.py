"""The built-in plugins. The registry loads each public module here through the `zelnet_methods` hook."""
