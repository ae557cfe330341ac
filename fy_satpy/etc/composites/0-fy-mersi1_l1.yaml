!!python/object/apply:fy_satpy.core.recipes.stacked [FY, FY-mersi-1, Custom-mersi1_l1]
