!!python/object/apply:fy_satpy.core.recipes.stacked [FY, FY-mersi-rm, Custom-mersi_rm_l1]
