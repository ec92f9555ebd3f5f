# PRESET=default runs the specs as they stand. In the other presets, NAME.keys overrides keys of
# runs/NAME.run.
