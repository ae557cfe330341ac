!!python/object/apply:fy_satpy.core.recipes.stacked [FY, FY-virr, Custom-virr_l1]
