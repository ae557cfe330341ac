!!python/object/apply:fy_satpy.core.recipes.stacked [FY, FY-mersi-ll, Custom-mersi_ll_l1]
