!!python/object/apply:fy_satpy.core.recipes.stacked [Custom-fy3_l2]
